#include "presets.h"

#include "units.h"

const Preset PRESETS[] = {
    {"default", {"default", "default", "default"}},
    {"lane-speed", {"constant-velocity", "lane-speed", "spline"}},
    {"widest-gap", {"constant-velocity", "widest-gap", "spline"}},
    {"progress-score", {"constant-velocity", "progress-score", "quintic"}},
    {"state-machine", {"constant-velocity", "state-machine", "sampled-quintic"}},
    {"lane-cost", {"constant-velocity", "lane-cost", "spline"}},
};
const int PRESET_COUNT = COUNT_OF(PRESETS);

void preset_add_flag(Flags *flags, const char **name) {
    flags_text(flags, "preset", "NAME", name,
               "a strategy for every stage; see `overtake strategies`")
        ->env = "OVERTAKE_PRESET";
}

const Preset *preset_find(const char *name, Error *error) {
    char names[256] = "";
    for (int i = 0; i < PRESET_COUNT; i++) {
        if (!name || text_equal(name, PRESETS[i].name)) {
            return &PRESETS[i];
        }
        text_append(names, sizeof names, "%s%s", i ? ", " : "", PRESETS[i].name);
    }
    error_set(error, "there is no preset '%s'; choose one of: %s", name ? name : "", names);
    return NULL;
}
