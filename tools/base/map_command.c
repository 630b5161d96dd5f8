// `overtake map`: checks a map and describes it.
#include "map_command.h"

#include <stdio.h>

#include "json.h"
#include "setup.h"
#include "unused.h"

typedef struct {
    bool closed;
    char direction[NAME_SIZE];
    int waypoints;
    double length, shortest_chord, longest_chord;
    double tightest_radius, tightest_s;
    double furthest_from_chords;
    double slowest_mph, cruise_mph;
    double origin_x, origin_y;
} Description;

// clang-format off
static const Field FIELDS[] = {
    {ONE(Description, closed, FIELD_BOOL)},
    {ONE(Description, direction, FIELD_TEXT)},
    {ONE(Description, waypoints, FIELD_INT)},
    {ONE(Description, length, FIELD_DOUBLE)},
    {ONE(Description, shortest_chord, FIELD_DOUBLE)},
    {ONE(Description, longest_chord, FIELD_DOUBLE)},
    {ONE(Description, tightest_radius, FIELD_DOUBLE)},
    {ONE(Description, tightest_s, FIELD_DOUBLE)},
    {ONE(Description, furthest_from_chords, FIELD_DOUBLE)},
    {ONE(Description, slowest_mph, FIELD_DOUBLE)},
    {ONE(Description, cruise_mph, FIELD_DOUBLE)},
    {ONE(Description, origin_x, FIELD_DOUBLE)},
    {ONE(Description, origin_y, FIELD_DOUBLE)},
};
// clang-format on
static const Schema DESCRIPTION = SCHEMA(FIELDS);

static void describe_waypoints(const Map *map, Description *out) {
    double area = 0;
    out->shortest_chord = INFINITY;
    for (int i = 0; i < map->count - !map->closed; i++) {
        int next = (i + 1) % map->count;
        double chord = hypot(map->x[next] - map->x[i], map->y[next] - map->y[i]);
        out->shortest_chord = lesser(out->shortest_chord, chord);
        out->longest_chord = greater(out->longest_chord, chord);
        area += map->x[i] * map->y[next] - map->x[next] * map->y[i];
    }
    const char *way = area > 0 ? "anticlockwise" : "clockwise";
    text_copy(out->direction, NAME_SIZE, map->closed ? way : "open");
}

static void describe_bends(const World *world, Description *out) {
    const double straightest = 1e6;
    // From here an open road's top speed may be falling for its end, which is no bend.
    double braking_from = out->length - (out->closed ? 0 : square(world->cruise));
    out->tightest_radius = straightest;
    out->slowest_mph = out->cruise_mph = world->cruise / MPH;
    for (int s = 0; s < out->length; s++) {
        Shape shape = road_shape(world->road, s);
        if (fabs(shape.curvature) * out->tightest_radius > 1) {
            out->tightest_radius = 1 / fabs(shape.curvature);
            out->tightest_s = s;
        }
        out->furthest_from_chords = greater(out->furthest_from_chords, fabs(shape.chord_d));
        double speed =
            s < braking_from ? shape.top_speed : shape_bend_speed(&shape, &world->settings);
        out->slowest_mph = lesser(out->slowest_mph, speed / MPH);
    }
}

static void print_description(const Description *map) {
    printf("%s%s of %.1f m, with %d waypoints %.1f to %.1f m apart\n",
           map->closed ? "A loop, " : "An open road", map->closed ? map->direction : "",
           map->length, map->waypoints, map->shortest_chord, map->longest_chord);
    printf("  tightest bend  radius %.0f m, at s = %.0f\n", map->tightest_radius, map->tightest_s);
    printf("  smoothing      at most %.2f m from the chords\n", map->furthest_from_chords);
    printf("  speed          %.2f mph, and %.1f in the slowest bend\n", map->cruise_mph,
           map->slowest_mph);
}

int command_map(int argc, char **argv) {
    Flags flags = {"overtake map [FILE] [options]",
                   "Checks a map and describes it. Without FILE, describes the built-in loop.", 0,
                   1};
    bool json = false;
    SetupOptions options = {0};
    flags_switch(&flags, "json", &json, "print JSON");
    setup_add_flags(&flags, &options);
    flags_parse(&flags, argc, argv);
    unused_by_map(&flags);
    options.map = flags.word_count > 0 ? flags.words[0] : options.map;

    Error error;
    Setup *setup = setup_new(&options, &error);
    if (!setup) {
        return error_report(&error);
    }
    const Map *map = &setup->config.map;
    Description description = {.closed = map->closed,
                               .waypoints = map->count,
                               .length = road_length(setup->world.road),
                               .origin_x = map->origin_x,
                               .origin_y = map->origin_y};
    describe_waypoints(map, &description);
    describe_bends(&setup->world, &description);
    if (json) {
        json_print(&DESCRIPTION, &description);
    } else {
        print_description(&description);
    }
    setup_destroy(setup);
    return EXIT_CLEAN;
}
