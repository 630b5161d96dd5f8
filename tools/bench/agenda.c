#include "agenda.h"

#include <inttypes.h>

#include "lockstep.h"
#include "unused.h"

static bool add_entrant(Agenda *agenda, const char *preset, Error *error) {
    if (agenda->entrant_count == MAX_PLANNERS) {
        return FAIL(error, "--preset takes at most %d names", MAX_PLANNERS);
    }
    LineupOptions options = agenda->options->lineup;
    options.preset = preset;
    Entrant *entrant = &agenda->entrants[agenda->entrant_count++];
    text_copy(entrant->preset, sizeof entrant->preset, preset);
    text_copy(entrant->name, sizeof entrant->name, preset);
    if (text_equal(preset, SUMO_DRIVER)) {
        return text_equal(agenda->options->course.traffic, "sumo") ||
               FAIL(error, "--preset sumo is SUMO's own driver, so it needs --traffic sumo");
    }
    for (StageId stage = 0; stage < STAGE_COUNT; stage++) {
        if (options.strategies[stage]) {
            text_append(entrant->name, sizeof entrant->name, "+%s", options.strategies[stage]);
        }
    }
    return lineup_choose(&options, &entrant->lineup, error);
}

static bool add_leg(Agenda *agenda, const char *scenario, const char *place, Error *error) {
    CourseOptions options = agenda->options->course;
    options.scenario = scenario;
    options.place = place;
    agenda->legs = reallocate(agenda->legs, (agenda->leg_count + 1) * sizeof(Leg));
    Leg *leg = &agenda->legs[agenda->leg_count++];
    leg->scenario = scenario ? strdup(scenario) : NULL;
    if (!course_init(&leg->course, &options, &agenda->setup->config.settings, error)) {
        return false;
    }
    text_copy(leg->name, sizeof leg->name, scenario ? leg->course.scenario.name : "laps");
    if (leg->course.place != PLACE_START) {
        text_append(leg->name, sizeof leg->name, "@%s", place);
    }
    return true;
}

// Without --place, `all` is driven in every place that the road has.
static bool add_all_scenarios(Agenda *agenda, Error *error) {
    const char *only = agenda->options->course.place;
    for (const Embedded *file = EMBEDDED_SCENARIOS; file->name; file++) {
        char name[NAME_SIZE];
        scenario_name(file->name, name);
        for (PlaceKind place = 0; place < (only ? 1 : PLACE_KINDS); place++) {
            if ((place != PLACE_WRAP || agenda->setup->config.map.closed) &&
                !add_leg(agenda, name, only ? only : PLACE_NAMES[place], error)) {
                return false;
            }
        }
    }
    return true;
}

static bool add_scenario(Agenda *agenda, const char *name, Error *error) {
    return text_equal(name, "all") ? add_all_scenarios(agenda, error)
                                   : add_leg(agenda, name, agenda->options->course.place, error);
}

static bool add_preset(Agenda *agenda, const char *name, Error *error) {
    bool ok = true;
    for (int i = 0; text_equal(name, "all") && ok && i < PRESET_COUNT; i++) {
        ok = add_entrant(agenda, PRESETS[i].name, error);
    }
    return text_equal(name, "all") ? ok : add_entrant(agenda, name, error);
}

static bool add_each(Agenda *agenda, const char *list, bool (*add)(Agenda *, const char *, Error *),
                     Error *error) {
    Buffer copy = {0};
    buffer_add_text(&copy, list);
    bool ok = true;
    for (char *rest = copy.bytes; ok && rest;) {
        ok = add(agenda, text_trim(strsep(&rest, ",")), error);
    }
    buffer_free(&copy);
    return ok;
}

static bool read_seeds(Agenda *agenda, const char *text, Error *error) {
    int last = 0;
    bool ok = range_parse(text, &agenda->first_seed, &last);
    agenda->first_seed = strchr(text, '-') ? agenda->first_seed : 1;
    agenda->seed_count = last - agenda->first_seed + 1;
    return (ok && agenda->seed_count > 0) ||
           FAIL(error, "--seeds takes a count such as 100 or a range such as 101-200, not '%s'",
                text);
}

bool agenda_init(Agenda *agenda, const AgendaOptions *options, const Setup *setup, Error *error) {
    *agenda = (Agenda){.options = options, .setup = setup};
    const char *presets = options->lineup.preset;
    const char *scenarios = options->course.scenario;
    if (!read_seeds(agenda, options->seeds, error) ||
        !add_each(agenda, presets ? presets : "default", add_preset, error) ||
        !(scenarios ? add_each(agenda, scenarios, add_scenario, error)
                    : add_leg(agenda, NULL, options->course.place, error))) {
        return false;
    }
    if (options->remote.url) {
        if (agenda->entrant_count > 1 || !text_equal(agenda->entrants[0].name, "default")) {
            return FAIL(error, "--url benches the planner that is there; leave out the strategies");
        }
        text_copy(agenda->entrants[0].name, REASON_SIZE, options->remote.url);
    }
    double runs = (double)agenda->entrant_count * agenda->leg_count * agenda->seed_count;
    agenda->run_count = (int)lesser(runs, MAX_RUNS);
    return runs <= MAX_RUNS ||
           FAIL(error, "that is %.0f runs, over the limit of %d", runs, MAX_RUNS);
}

void agenda_warn_of_flags(const Agenda *agenda, const Flags *flags) {
    bool has_traffic = false;
    bool only_sumo = true;
    bool has_taste = false;
    for (int i = 0; i < agenda->leg_count; i++) {
        has_traffic |= course_has_traffic(&agenda->legs[i].course);
    }
    course_warn_of_flags(flags, &agenda->legs[0].course, has_traffic);
    for (int i = 0; i < agenda->entrant_count; i++) {
        bool sumo = text_equal(agenda->entrants[i].preset, SUMO_DRIVER);
        only_sumo &= sumo;
        has_taste |= !sumo && lineup_has_taste(&agenda->entrants[i].lineup);
    }
    if (agenda->options->remote.url) {
        flags_warn_unused(flags, "jobs", "a planner at --url serves one run at a time");
        unused_by_remote_planner(flags, &agenda->setup->config.settings);
        return;
    }
    flags_warn_unused(flags, "timeout", "it is for a planner at --url");
    if (only_sumo) {
        flags_warn_unused(flags, "prediction behaviour trajectory lag " TASTE_FLAGS,
                          "SUMO's own driver is in the car");
    } else {
        unused_by_lineup(flags, &agenda->options->lineup, (const bool[STAGE_COUNT]){0});
        if (!has_taste) {
            unused_by_classics(flags, &agenda->setup->config.settings);
        }
    }
}

void agenda_free(Agenda *agenda) {
    for (int i = 0; i < agenda->leg_count; i++) {
        free(agenda->legs[i].scenario);
    }
    free(agenda->legs);
}

static const Entrant *entrant_of(const Agenda *agenda, int index) {
    return &agenda->entrants[index / agenda->seed_count / agenda->leg_count];
}

static const Leg *leg_of(const Agenda *agenda, int index) {
    return &agenda->legs[index / agenda->seed_count % agenda->leg_count];
}

static int seed_of(const Agenda *agenda, int index) {
    return agenda->first_seed + index % agenda->seed_count;
}

static void add_pair(Words *words, const char *flag, const char *value) {
    words_add(words, "--%s", flag);
    words_add(words, "%s", value);
}

void agenda_command(const Agenda *agenda, int index, Words *words) {
    const AgendaOptions *options = agenda->options;
    const Leg *leg = leg_of(agenda, index);
    if (text_equal(entrant_of(agenda, index)->preset, SUMO_DRIVER)) {
        words_add(words, "bench");
        words_add(words, "--seeds=%d-%d", seed_of(agenda, index), seed_of(agenda, index));
    } else {
        words_add(words, "%s", options->remote.url ? "sim" : "drive");
        words_add(words, "--seed");
        words_add(words, "%d", seed_of(agenda, index));
    }
    if (options->remote.url) {
        add_pair(words, "url", options->remote.url);
    }
    if (!text_equal(entrant_of(agenda, index)->preset, "default")) {
        add_pair(words, "preset", entrant_of(agenda, index)->preset);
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
    words_add_all(words, options->shared.at);
}

static bool drive_here(const Agenda *agenda, int index, Simulation *simulation, Result *result,
                       Error *error) {
    Local *planner = local_new(agenda->setup, &entrant_of(agenda, index)->lineup);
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

bool agenda_run(const Agenda *agenda, int index, Result *result, Error *error) {
    *result = (Result){.index = index};
    text_copy(result->planner, sizeof result->planner, entrant_of(agenda, index)->name);
    text_copy(result->course, sizeof result->course, leg_of(agenda, index)->name);
    Words words = {0};
    Buffer command = {0};
    agenda_command(agenda, index, &words);
    words_quote(&words, &command);
    text_format(result->repeat, sizeof result->repeat, "overtake%s", command.bytes);
    words_free(&words);
    buffer_free(&command);

    Course course = leg_of(agenda, index)->course;
    course.sumo_drives = text_equal(entrant_of(agenda, index)->preset, SUMO_DRIVER);
    Simulation *simulation =
        simulation_new(&agenda->setup->config, &course, seed_of(agenda, index), error);
    if (!simulation) {
        return false;
    }
    const ClientOptions *remote = &agenda->options->remote;
    bool ok = remote->url ? client_run(simulation, remote, &result->cycles, error)
                          : drive_here(agenda, index, simulation, result, error);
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
void agenda_fingerprint(const Agenda *agenda, char fingerprint[NAME_SIZE]) {
    const Config *config = &agenda->setup->config;
    uint64_t hash = 0xcbf29ce484222325U;
    Buffer text = {0};
    codec_encode(&SETTINGS_SCHEMA, &config->settings, &text);
    buffer_format(&text, "%d %d", agenda->first_seed, agenda->seed_count);
    for (int i = 0; i < agenda->entrant_count; i++) {
        buffer_format(&text, " %s", agenda->entrants[i].name);
    }
    for (int i = 0; i < agenda->leg_count; i++) {
        course_describe(&agenda->legs[i].course, &text);
    }
    mix_in(&hash, text.bytes, text.size);
    mix_in(&hash, config->map.x, config->map.count * sizeof(double));
    mix_in(&hash, config->map.y, config->map.count * sizeof(double));
    buffer_free(&text);
    text_format(fingerprint, NAME_SIZE, "%016" PRIx64, hash);
}
