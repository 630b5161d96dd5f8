#include "lineup_flags.h"

#include <stdio.h>

#include "ini_file.h"

void lineup_add_flags(Flags *flags, LineupOptions *options) {
    preset_add_flag(flags, &options->preset);
    for (StageId stage = 0; stage < STAGE_COUNT; stage++) {
        flags_text(flags, STAGE_NAMES[stage], "NAME", &options->strategies[stage],
                   "this stage's strategy")
            ->env = STAGE_VARIABLES[stage];
    }
}

bool stage_list_parse(const char *list, bool listed[STAGE_COUNT], Error *error) {
    char copy[REASON_SIZE];
    text_copy(copy, sizeof copy, list ? list : "");
    for (char *rest = list ? copy : NULL; rest;) {
        const char *name = text_trim(strsep(&rest, ","));
        if (stage_find(name) == STAGE_COUNT) {
            return ini_unknown("stage", name, STAGE_NAMES, STAGE_COUNT, error);
        }
        listed[stage_find(name)] = true;
    }
    return true;
}

int command_strategies(int argc, char **argv) {
    Flags flags = {"overtake strategies", "Lists each stage's strategies, and the presets."};
    flags_parse(&flags, argc, argv);
    for (StageId id = 0; id < STAGE_COUNT; id++) {
        const Stage *stage = STAGES[id];
        for (int i = 0; i < stage->count; i++) {
            printf("%-11s %-18s %s\n", STAGE_NAMES[id], stage->strategies[i].name,
                   stage->strategies[i].summary);
        }
    }
    for (int i = 0; i < PRESET_COUNT; i++) {
        const char *const *names = PRESETS[i].strategies;
        printf("%-11s %-18s %s, %s, %s\n", "preset", PRESETS[i].name, names[0], names[1], names[2]);
    }
    return EXIT_CLEAN;
}
