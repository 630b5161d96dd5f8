#include "run_list.h"

#include <inttypes.h>

#include "log.h"
#include "named_file.h"
#include "unused.h"

enum { MOST_HEATS = 10000 };

static CourseOptions course_options(const RunList *run_list, const Leg *leg) {
    CourseOptions options = run_list->options->course;
    options.scenario = leg->scenario;
    options.place = leg->place;
    return options;
}

// `plain` is the entrant's setup for a leg that has no road of its own.
static bool prepare_heat(const RunList *run_list, Heat *heat, Setup *plain, Error *error) {
    CourseOptions options = course_options(run_list, heat->leg);
    SetupOptions on_its_road = heat->entrant->setup;
    on_its_road.quiet = true;
    heat->owns_setup = heat->leg->has_road;
    heat->setup =
        heat->owns_setup ? course_set_up(&heat->course, &options, &on_its_road, error) : plain;
    bool ok = heat->setup && (heat->owns_setup ||
                              course_init(&heat->course, &options, &plain->config.settings, error));
    heat->course.sumo_drives = entrant_is_sumo(heat->entrant);
    return ok && (!heat->course.sumo_drives || heat->course.density ||
                  FAIL(error, "--preset sumo is SUMO's own driver, so it needs --traffic sumo"));
}

static bool describe_leg(const char *name, const char *place, Leg *leg, Error *error) {
    Scenario scenario = {"laps"};
    if (name && !scenario_read(name, &scenario, error)) {
        return false;
    }
    bool moved = place && !text_equal(place, PLACE_NAMES[PLACE_START]);
    *leg = (Leg){.scenario = (char *)name,
                 .place = name && !moved ? NULL : place,
                 .has_road = scenario.road[0]};
    text_format(leg->name, sizeof leg->name, "%s%s%s", scenario.name, moved ? "@" : "",
                moved ? place : "");
    return true;
}

static void keep_leg(RunList *run_list, Leg leg) {
    leg.scenario = leg.scenario ? strdup(leg.scenario) : NULL;
    run_list->legs = reallocate(run_list->legs, (run_list->leg_count + 1) * sizeof leg);
    run_list->legs[run_list->leg_count++] = leg;
}

// A scenario with a road of its own has one place, and may not suit the map, the settings, or a
// planner that is running elsewhere.
static bool suits(const RunList *run_list, const Leg *leg) {
    bool fits = !leg->place && !run_list->options->remote.url;
    for (int i = 0; fits && i < run_list->entrants.count; i++) {
        Error error;
        Heat heat = {&run_list->entrants.at[i], leg};
        fits = prepare_heat(run_list, &heat, NULL, &error);
        setup_destroy(heat.setup);
        if (!fits) {
            log_line("warning: scenario %s is left out: %s", leg->name, error.text);
        }
    }
    return fits;
}

// Without --place, `all` is driven in every place that the road has.
static bool add_all_scenarios(RunList *run_list, Error *error) {
    const char *only = run_list->options->course.place;
    for (const Embedded *file = EMBEDDED_SCENARIOS; file->name; file++) {
        char name[NAME_SIZE];
        named_file_name(file->name, name);
        for (PlaceKind place = 0; place < (only ? 1 : PLACE_KINDS); place++) {
            Leg leg;
            if (!describe_leg(name, only ? only : PLACE_NAMES[place], &leg, error)) {
                return false;
            }
            if (leg.has_road ? suits(run_list, &leg)
                             : place != PLACE_WRAP || run_list->setup->config.map.closed) {
                keep_leg(run_list, leg);
            }
        }
    }
    return true;
}

static bool add_legs(RunList *run_list, Error *error) {
    const CourseOptions *course = &run_list->options->course;
    Buffer copy = {0};
    buffer_add_text(&copy, course->scenario ? course->scenario : "");
    bool ok = true;
    for (char *rest = copy.bytes; ok && rest;) {
        const char *name = text_trim(strsep(&rest, ","));
        Leg leg;
        if (text_equal(name, "all")) {
            ok = add_all_scenarios(run_list, error);
        } else if ((ok =
                        describe_leg(course->scenario ? name : NULL, course->place, &leg, error))) {
            keep_leg(run_list, leg);
        }
    }
    buffer_free(&copy);
    return ok;
}

static bool add_heats(RunList *run_list, const Entrant *entrant, Error *error) {
    SetupOptions options = entrant->setup;
    options.quiet = true;
    bool as_the_first =
        memcmp(options.values, run_list->entrants.at->setup.values, sizeof options.values) == 0 &&
        memcmp(options.assignments.at, run_list->entrants.at->setup.assignments.at,
               sizeof options.assignments.at) == 0;
    Setup *plain = as_the_first ? run_list->setup : setup_new(&options, error);
    bool unowned = !as_the_first;
    bool ok = plain != NULL;
    for (int i = 0; ok && i < run_list->leg_count; i++) {
        Heat *heat = &run_list->heats[run_list->heat_count++];
        *heat = (Heat){entrant, &run_list->legs[i]};
        ok = prepare_heat(run_list, heat, plain, error);
        if (unowned && !heat->owns_setup) {
            heat->owns_setup = true;
            unowned = false;
        }
    }
    setup_destroy(unowned ? plain : NULL);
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

static bool name_remote(RunList *run_list, Error *error) {
    Entrant *first = run_list->entrants.at;
    if (run_list->entrants.count > 1 || !text_equal(first->name, "default")) {
        return FAIL(error, "--url benches the planner that is there; leave out the strategies, "
                           "--stage and lists of settings");
    }
    text_copy(first->name, sizeof first->name, run_list->options->remote.url);
    return true;
}

bool run_list_init(RunList *run_list, const RunListOptions *options, Error *error) {
    *run_list = (RunList){.options = options};
    if (!read_seeds(run_list, options->seeds, error) ||
        !entrants_list(&options->entrants, &run_list->entrants, error) ||
        (options->remote.url && !name_remote(run_list, error))) {
        return false;
    }
    run_list->setup = setup_new(&run_list->entrants.at->setup, error);
    if (!run_list->setup || !add_legs(run_list, error)) {
        return false;
    }
    double heats = (double)run_list->entrants.count * run_list->leg_count;
    if (heats * run_list->seed_count > MAX_RUNS) {
        return FAIL(error, "that is %.0f runs, over the limit of %d", heats * run_list->seed_count,
                    MAX_RUNS);
    }
    if (heats > MOST_HEATS) {
        return FAIL(error, "that is %.0f rows, over the limit of %d", heats, MOST_HEATS);
    }
    run_list->run_count = (int)heats * run_list->seed_count;
    run_list->heats = allocate((size_t)heats, sizeof(Heat));
    bool ok = true;
    for (int i = 0; ok && i < run_list->entrants.count; i++) {
        ok = add_heats(run_list, &run_list->entrants.at[i], error);
    }
    return ok;
}

void run_list_warn_of_flags(const RunList *run_list, const Flags *flags) {
    const RunListOptions *options = run_list->options;
    bool has_traffic = false;
    bool only_sumo = true;
    bool has_taste = options->entrants.stages.count > 0;
    for (const Heat *heat = run_list->heats; heat < run_list->heats + run_list->heat_count;
         heat++) {
        has_traffic |= course_has_traffic(&heat->course);
        only_sumo &= heat->course.sumo_drives;
        has_taste |= !heat->course.sumo_drives && lineup_has_taste(&heat->entrant->lineup);
    }
    course_warn_of_flags(flags, &run_list->heats->course, has_traffic);
    if (options->remote.url) {
        flags_warn_unused(flags, "jobs", "a planner at --url serves one run at a time");
        unused_by_remote_planner(flags, &run_list->setup->config.settings);
        return;
    }
    if (options->entrants.stages.count == 0) {
        flags_warn_unused(flags, "timeout", "it is for a planner at --url, or a --stage");
    }
    if (only_sumo) {
        flags_warn_unused(flags, "prediction behaviour trajectory stage lag " TASTE_FLAGS,
                          "SUMO's own driver is in the car");
    } else {
        unused_by_lineup(flags, &options->entrants.lineup, (const bool[STAGE_COUNT]){0});
        if (!has_taste) {
            unused_by_classics(flags, &run_list->setup->config.settings);
        }
    }
}

void run_list_free(RunList *run_list) {
    for (int i = 0; i < run_list->heat_count; i++) {
        setup_destroy(run_list->heats[i].owns_setup ? run_list->heats[i].setup : NULL);
    }
    for (int i = 0; i < run_list->leg_count; i++) {
        free(run_list->legs[i].scenario);
    }
    free(run_list->heats);
    free(run_list->legs);
    setup_destroy(run_list->setup);
    entrants_free(&run_list->entrants);
}

void run_list_command(const RunList *run_list, int index, ArgList *words) {
    const RunListOptions *options = run_list->options;
    const Heat *heat = run_list_heat(run_list, index);
    int seed = run_list_seed(run_list, index);
    if (heat->course.sumo_drives) {
        arg_list_add(words, "bench");
        arg_list_add(words, "--seeds=%d-%d", seed, seed);
    } else {
        arg_list_add(words, "%s", options->remote.url ? "sim" : "drive");
        arg_list_add(words, "--seed");
        arg_list_add(words, "%d", seed);
    }
    if (options->remote.url) {
        arg_list_add_pair(words, "url", options->remote.url);
    }
    entrant_add_planner(heat->entrant, words);
    if (heat->leg->scenario) {
        arg_list_add_pair(words, "scenario", heat->leg->scenario);
    }
    if (heat->leg->place) {
        arg_list_add_pair(words, "place", heat->leg->place);
    }
    arg_list_add_all(words, options->shared.at);
    entrant_add_settings(heat->entrant, words);
}

// FNV-1a.
static void mix_in(uint64_t *hash, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        *hash = (*hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3U;
    }
}

static void mix_in_heat(uint64_t *hash, const Heat *heat) {
    const Config *config = &heat->setup->config;
    Buffer text = {0};
    codec_encode(&SETTINGS_SCHEMA, &config->settings, &text);
    buffer_format(&text, " %s", heat->entrant->name);
    for (StageId stage = 0; stage < STAGE_COUNT; stage++) {
        buffer_format(&text, " %s",
                      heat->entrant->guests[stage] ? heat->entrant->guests[stage] : "");
    }
    course_describe(&heat->course, &text);
    mix_in(hash, text.bytes, text.size);
    EACH_STRETCH (stretch, &config->layout) {
        codec_encode(&STRETCH_SCHEMA, stretch, &text);
        mix_in(hash, text.bytes, text.size);
    }
    buffer_free(&text);
}

// What the files hold counts, and not their names, which may differ from machine to machine.
void run_list_fingerprint(const RunList *run_list, char fingerprint[NAME_SIZE]) {
    const Map *map = &run_list->setup->config.map;
    uint64_t hash = 0xcbf29ce484222325U;
    text_format(fingerprint, NAME_SIZE, "%d %d", run_list->first_seed, run_list->seed_count);
    mix_in(&hash, fingerprint, strlen(fingerprint));
    for (int i = 0; i < run_list->heat_count; i++) {
        mix_in_heat(&hash, &run_list->heats[i]);
    }
    mix_in(&hash, map->x, map->count * sizeof(double));
    mix_in(&hash, map->y, map->count * sizeof(double));
    text_format(fingerprint, NAME_SIZE, "%016" PRIx64, hash);
}
