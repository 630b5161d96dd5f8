#include "legs.h"

#include "named_file.h"

enum { MOST_LEGS = 10000 };

typedef struct {
    const CourseOptions *options;
    bool loop;
    Legs *legs;
} Listing;

CourseOptions legs_options(const Legs *legs, const Leg *leg, const CourseOptions *options) {
    CourseOptions own = *options;
    own.scenario = leg->scenario;
    own.place = leg->place;
    variations_choose(&legs->variations, leg->variation, &own.changes);
    return own;
}

// A report tells its rows apart by their names.
static bool keep_leg(Legs *legs, Leg leg, Error *error) {
    text_make_printable(leg.name);
    for (int i = 0; i < legs->count; i++) {
        if (text_equal(legs->at[i].name, leg.name)) {
            text_format(leg.name, sizeof leg.name, "%.*s #%d", (int)sizeof leg.name - 8,
                        legs->at[i].name, legs->count + 1);
        }
    }
    leg.scenario = leg.scenario ? strdup(leg.scenario) : NULL;
    legs->at = reallocate(legs->at, (legs->count + 1) * sizeof leg);
    legs->at[legs->count++] = leg;
    return legs->count <= MOST_LEGS || FAIL(error, "these lists make more than %d rows", MOST_LEGS);
}

static bool add_variations(const Listing *listing, Leg leg, const char *title, Error *error) {
    Legs *legs = listing->legs;
    for (; leg.variation < legs->variations.count; leg.variation++) {
        FlagList changes;
        variations_choose(&legs->variations, leg.variation, &changes);
        Scenario scenario = {0};
        if (leg.scenario && !scenario_read(leg.scenario, &changes, &scenario, error)) {
            return false;
        }
        leg.has_setup = scenario_has_setup(&scenario);
        text_copy(leg.name, sizeof leg.name, title);
        for (int i = 0; i < changes.count; i++) {
            text_append(leg.name, sizeof leg.name, " %s", changes.at[i]);
        }
        if (!keep_leg(legs, leg, error)) {
            return false;
        }
    }
    return true;
}

static bool add_place(const Listing *listing, Leg leg, const Scenario *scenario, const char *place,
                      Error *error) {
    bool moved = !text_equal(place, PLACE_NAMES[PLACE_START]);
    char title[COURSE_NAME_SIZE];
    text_format(title, sizeof title, "%s%s%s", scenario->name, moved ? "@" : "",
                moved ? place : "");
    leg.place = moved ? place : NULL;
    return add_variations(listing, leg, title, error);
}

// A scenario with a road of its own has one place, and an open road has no wrap.
static bool has_place(const Listing *listing, const Scenario *scenario, PlaceKind place) {
    return place == PLACE_START ||
           (!scenario->road[0] && (place != PLACE_WRAP || (listing->loop && !scenario->map[0])));
}

// Without --place, `all` scenarios are driven in all places.
static bool add_scenario(const Listing *listing, const char *name, bool of_all, Error *error) {
    const char *asked = listing->options->place;
    Leg leg = {.scenario = (char *)name, .optional = of_all};
    Scenario scenario;
    if (!scenario_read(name, NULL, &scenario, error)) {
        return false;
    }
    bool everywhere = asked ? text_equal(asked, "all") : of_all;
    if (!everywhere && !of_all) {
        return add_place(listing, leg, &scenario, asked ? asked : PLACE_NAMES[PLACE_START], error);
    }
    PlaceKind only = PLACE_START;
    bool ok = everywhere || course_read_place(asked, &only, error);
    for (PlaceKind place = 0; ok && place < PLACE_KINDS; place++) {
        bool wanted = everywhere ? has_place(listing, &scenario, place)
                                 : place == only && (place == PLACE_START || !scenario.road[0]);
        ok = !wanted || add_place(listing, leg, &scenario, PLACE_NAMES[place], error);
    }
    return ok;
}

static bool add_named(const Listing *listing, const char *name, Error *error) {
    if (!text_equal(name, "all")) {
        return add_scenario(listing, name, false, error);
    }
    bool ok = true;
    for (const Embedded *file = EMBEDDED_SCENARIOS; ok && file->name; file++) {
        char built_in[NAME_SIZE];
        named_file_name(file->name, built_in);
        ok = add_scenario(listing, built_in, true, error);
    }
    return ok;
}

bool legs_list(const CourseOptions *options, const SetupOptions *setup, bool loop, Legs *legs,
               Error *error) {
    Listing listing = {options, loop, legs};
    if (!variations_read(options, setup, &legs->variations, error)) {
        return false;
    }
    if (!options->scenario) {
        return add_variations(&listing, (Leg){.place = options->place}, "laps", error);
    }
    Buffer copy = {0};
    buffer_add_text(&copy, options->scenario);
    bool ok = true;
    for (char *rest = copy.bytes; ok && rest;) {
        ok = add_named(&listing, text_trim(strsep(&rest, ",")), error);
    }
    buffer_free(&copy);
    return ok;
}

void legs_remove(Legs *legs, int index) {
    free(legs->at[index].scenario);
    memmove(legs->at + index, legs->at + index + 1, (--legs->count - index) * sizeof(Leg));
}

void legs_free(Legs *legs) {
    for (int i = 0; i < legs->count; i++) {
        free(legs->at[i].scenario);
    }
    free(legs->at);
    variations_free(&legs->variations);
}
