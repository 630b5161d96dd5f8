#include "run_list.h"

#include <inttypes.h>

#include "lockstep.h"
#include "log.h"
#include "named_file.h"
#include "unused.h"

static bool add_entrant(RunList *run_list, const char *preset, Error *error) {
    if (run_list->entrant_count == MAX_PLANNERS) {
        return FAIL(error, "--preset takes at most %d names", MAX_PLANNERS);
    }
    LineupOptions options = run_list->options->lineup;
    options.preset = preset;
    Entrant *entrant = &run_list->entrants[run_list->entrant_count++];
    text_copy(entrant->preset, sizeof entrant->preset, preset);
    text_copy(entrant->name, sizeof entrant->name, preset);
    if (text_equal(preset, SUMO_DRIVER)) {
        return text_equal(run_list->options->course.traffic, "sumo") ||
               FAIL(error, "--preset sumo is SUMO's own driver, so it needs --traffic sumo");
    }
    for (StageId stage = 0; stage < STAGE_COUNT; stage++) {
        if (options.strategies[stage]) {
            text_append(entrant->name, sizeof entrant->name, "+%s", options.strategies[stage]);
        }
    }
    return lineup_choose(&options, &entrant->lineup, error);
}

static bool has_road(const char *name) {
    Scenario scenario;
    Error error;
    return name && scenario_read(name, &scenario, &error) && scenario.road[0];
}

static bool add_leg(RunList *run_list, const char *scenario, const char *place, Error *error) {
    CourseOptions options = run_list->options->course;
    options.scenario = scenario;
    options.place = place;
    run_list->legs = reallocate(run_list->legs, (run_list->leg_count + 1) * sizeof(Leg));
    Leg *leg = &run_list->legs[run_list->leg_count++];
    *leg = (Leg){.scenario = scenario ? strdup(scenario) : NULL};
    SetupOptions on_its_road = run_list->options->setup;
    on_its_road.quiet = true;
    if (has_road(scenario)
            ? !(leg->own = course_set_up(&leg->course, &options, &on_its_road, error))
            : !course_init(&leg->course, &options, &run_list->setup->config.settings, error)) {
        return false;
    }
    text_copy(leg->name, sizeof leg->name, scenario ? leg->course.scenario.name : "laps");
    if (leg->course.place != PLACE_START) {
        text_append(leg->name, sizeof leg->name, "@%s", place);
    }
    return true;
}

// Such a scenario has one place, and may not suit the map, the settings or another's planner.
static void add_if_it_fits(RunList *run_list, const char *name) {
    const RunListOptions *options = run_list->options;
    Error error;
    if (options->remote.url ||
        (options->course.place && !text_equal(options->course.place, PLACE_NAMES[PLACE_START]))) {
        return;
    }
    if (!add_leg(run_list, name, NULL, &error)) {
        log_line("warning: scenario %s is left out: %s", name, error.text);
        free(run_list->legs[--run_list->leg_count].scenario);
    }
}

// Without --place, `all` is driven in every place that the road has.
static bool add_all_scenarios(RunList *run_list, Error *error) {
    const char *only = run_list->options->course.place;
    for (const Embedded *file = EMBEDDED_SCENARIOS; file->name; file++) {
        char name[NAME_SIZE];
        named_file_name(file->name, name);
        if (has_road(name)) {
            add_if_it_fits(run_list, name);
            continue;
        }
        for (PlaceKind place = 0; place < (only ? 1 : PLACE_KINDS); place++) {
            if ((place != PLACE_WRAP || run_list->setup->config.map.closed) &&
                !add_leg(run_list, name, only ? only : PLACE_NAMES[place], error)) {
                return false;
            }
        }
    }
    return true;
}

static bool add_scenario(RunList *run_list, const char *name, Error *error) {
    return text_equal(name, "all")
               ? add_all_scenarios(run_list, error)
               : add_leg(run_list, name, run_list->options->course.place, error);
}

static bool add_preset(RunList *run_list, const char *name, Error *error) {
    bool ok = true;
    for (int i = 0; text_equal(name, "all") && ok && i < PRESET_COUNT; i++) {
        ok = add_entrant(run_list, PRESETS[i].name, error);
    }
    return text_equal(name, "all") ? ok : add_entrant(run_list, name, error);
}

static bool add_each(RunList *run_list, const char *list,
                     bool (*add)(RunList *, const char *, Error *), Error *error) {
    Buffer copy = {0};
    buffer_add_text(&copy, list);
    bool ok = true;
    for (char *rest = copy.bytes; ok && rest;) {
        ok = add(run_list, text_trim(strsep(&rest, ",")), error);
    }
    buffer_free(&copy);
    return ok;
}

static bool read_seeds(RunList *run_list, const char *text, Error *error) {
    int last = 0;
    bool ok = range_parse(text, &run_list->first_seed, &last);
    run_list->first_seed = strchr(text, '-') ? run_list->first_seed : 1;
    run_list->seed_count = last - run_list->first_seed + 1;
    return (ok && run_list->seed_count > 0) ||
           FAIL(error, "--seeds takes a count such as 100 or a range such as 101-200, not '%s'",
                text);
}

bool run_list_init(RunList *run_list, const RunListOptions *options, const Setup *setup,
                   Error *error) {
    *run_list = (RunList){.options = options, .setup = setup};
    const char *presets = options->lineup.preset;
    const char *scenarios = options->course.scenario;
    if (!read_seeds(run_list, options->seeds, error) ||
        !add_each(run_list, presets ? presets : "default", add_preset, error) ||
        !(scenarios ? add_each(run_list, scenarios, add_scenario, error)
                    : add_leg(run_list, NULL, options->course.place, error))) {
        return false;
    }
    if (options->remote.url) {
        if (run_list->entrant_count > 1 || !text_equal(run_list->entrants[0].name, "default")) {
            return FAIL(error, "--url benches the planner that is there; leave out the strategies");
        }
        text_copy(run_list->entrants[0].name, REASON_SIZE, options->remote.url);
    }
    double runs = (double)run_list->entrant_count * run_list->leg_count * run_list->seed_count;
    run_list->run_count = (int)lesser(runs, MAX_RUNS);
    return runs <= MAX_RUNS ||
           FAIL(error, "that is %.0f runs, over the limit of %d", runs, MAX_RUNS);
}

void run_list_warn_of_flags(const RunList *run_list, const Flags *flags) {
    bool has_traffic = false;
    bool only_sumo = true;
    bool has_taste = false;
    for (int i = 0; i < run_list->leg_count; i++) {
        has_traffic |= course_has_traffic(&run_list->legs[i].course);
    }
    course_warn_of_flags(flags, &run_list->legs[0].course, has_traffic);
    for (int i = 0; i < run_list->entrant_count; i++) {
        bool sumo = text_equal(run_list->entrants[i].preset, SUMO_DRIVER);
        only_sumo &= sumo;
        has_taste |= !sumo && lineup_has_taste(&run_list->entrants[i].lineup);
    }
    if (run_list->options->remote.url) {
        flags_warn_unused(flags, "jobs", "a planner at --url serves one run at a time");
        unused_by_remote_planner(flags, &run_list->setup->config.settings);
        return;
    }
    flags_warn_unused(flags, "timeout", "it is for a planner at --url");
    if (only_sumo) {
        flags_warn_unused(flags, "prediction behaviour trajectory lag " TASTE_FLAGS,
                          "SUMO's own driver is in the car");
    } else {
        unused_by_lineup(flags, &run_list->options->lineup, (const bool[STAGE_COUNT]){0});
        if (!has_taste) {
            unused_by_classics(flags, &run_list->setup->config.settings);
        }
    }
}

void run_list_free(RunList *run_list) {
    for (int i = 0; i < run_list->leg_count; i++) {
        free(run_list->legs[i].scenario);
        setup_destroy(run_list->legs[i].own);
    }
    free(run_list->legs);
}

static const Entrant *entrant_of(const RunList *run_list, int index) {
    return &run_list->entrants[index / run_list->seed_count / run_list->leg_count];
}

static const Leg *leg_of(const RunList *run_list, int index) {
    return &run_list->legs[index / run_list->seed_count % run_list->leg_count];
}

static const Setup *setup_of(const RunList *run_list, int index) {
    return leg_of(run_list, index)->own ? leg_of(run_list, index)->own : run_list->setup;
}

static int seed_of(const RunList *run_list, int index) {
    return run_list->first_seed + index % run_list->seed_count;
}

static void add_pair(ArgList *words, const char *flag, const char *value) {
    arg_list_add(words, "--%s", flag);
    arg_list_add(words, "%s", value);
}

void run_list_command(const RunList *run_list, int index, ArgList *words) {
    const RunListOptions *options = run_list->options;
    const Leg *leg = leg_of(run_list, index);
    if (text_equal(entrant_of(run_list, index)->preset, SUMO_DRIVER)) {
        arg_list_add(words, "bench");
        arg_list_add(words, "--seeds=%d-%d", seed_of(run_list, index), seed_of(run_list, index));
    } else {
        arg_list_add(words, "%s", options->remote.url ? "sim" : "drive");
        arg_list_add(words, "--seed");
        arg_list_add(words, "%d", seed_of(run_list, index));
    }
    if (options->remote.url) {
        add_pair(words, "url", options->remote.url);
    }
    if (!text_equal(entrant_of(run_list, index)->preset, "default")) {
        add_pair(words, "preset", entrant_of(run_list, index)->preset);
    }
    for (StageId stage = 0; stage < STAGE_COUNT; stage++) {
        if (options->lineup.strategies[stage]) {
            add_pair(words, STAGE_NAMES[stage], options->lineup.strategies[stage]);
        }
    }
    if (leg->scenario) {
        add_pair(words, "scenario", leg->scenario);
    }
    if (leg->course.place != PLACE_START) {
        add_pair(words, "place", PLACE_NAMES[leg->course.place]);
    }
    arg_list_add_all(words, options->shared.at);
}

static bool drive_here(const RunList *run_list, int index, Simulation *simulation, Result *result,
                       Error *error) {
    const Setup *setup = setup_of(run_list, index);
    Planner *planner =
        planner_new(&setup->world, &setup->config.map, &entrant_of(run_list, index)->lineup);
    Frame *frame = allocate(1, sizeof *frame);
    bool ok = true;
    while (ok && !simulation->over && simulation->course->sumo_drives) {
        ok = simulation_tick(simulation, error);
    }
    while (ok && !simulation->over) {
        ok = lockstep_cycle(simulation, planner, frame, error);
        histogram_add(&result->cycles, planner->cycle.total);
        result->rejected_paths += !planner->cycle.used[STAGE_TRAJECTORY];
    }
    free(frame);
    free(planner);
    return ok;
}

bool run_list_run(const RunList *run_list, int index, Result *result, Error *error) {
    *result = (Result){.index = index};
    text_copy(result->planner, sizeof result->planner, entrant_of(run_list, index)->name);
    text_copy(result->course, sizeof result->course, leg_of(run_list, index)->name);
    ArgList words = {0};
    Buffer command = {0};
    run_list_command(run_list, index, &words);
    arg_list_quote(&words, &command);
    text_format(result->repeat, sizeof result->repeat, "overtake%s", command.bytes);
    arg_list_free(&words);
    buffer_free(&command);

    Course course = leg_of(run_list, index)->course;
    course.sumo_drives = text_equal(entrant_of(run_list, index)->preset, SUMO_DRIVER);
    Simulation *simulation = simulation_new(&setup_of(run_list, index)->config, &course,
                                            seed_of(run_list, index), error);
    if (!simulation) {
        return false;
    }
    const ClientOptions *remote = &run_list->options->remote;
    bool ok = remote->url ? client_run(simulation, remote, &result->cycles, error)
                          : drive_here(run_list, index, simulation, result, error);
    result->card = *judge_card(&simulation->judge);
    // A run that broke off counts against a planner that had begun to answer.
    if (!ok && result->cycles.used > 0) {
        scorecard_conclude(&result->card, error->text);
    } else if (!ok) {
        result->card = (Scorecard){0};
    }
    simulation_destroy(simulation);
    return ok;
}

// FNV-1a.
static void mix_in(uint64_t *hash, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        *hash = (*hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3U;
    }
}

// What the files hold counts, and not their names, which may differ from machine to machine.
void run_list_fingerprint(const RunList *run_list, char fingerprint[NAME_SIZE]) {
    const Config *config = &run_list->setup->config;
    uint64_t hash = 0xcbf29ce484222325U;
    Buffer text = {0};
    codec_encode(&SETTINGS_SCHEMA, &config->settings, &text);
    buffer_format(&text, "%d %d", run_list->first_seed, run_list->seed_count);
    for (int i = 0; i < run_list->entrant_count; i++) {
        buffer_format(&text, " %s", run_list->entrants[i].name);
    }
    for (int i = 0; i < run_list->leg_count; i++) {
        course_describe(&run_list->legs[i].course, &text);
        EACH_STRETCH (it, &setup_of(run_list, i * run_list->seed_count)->config.layout) {
            buffer_format(&text, " %s %d %d %a %a %a", it->kind, it->lane, it->last_lane, it->from,
                          it->to, it->speed_limit);
            buffer_format(&text, " %a %a %a", it->least_speed, it->earliest, it->latest);
        }
    }
    mix_in(&hash, text.bytes, text.size);
    mix_in(&hash, config->map.x, config->map.count * sizeof(double));
    mix_in(&hash, config->map.y, config->map.count * sizeof(double));
    buffer_free(&text);
    text_format(fingerprint, NAME_SIZE, "%016" PRIx64, hash);
}
