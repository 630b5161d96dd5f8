#include "map_file.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "embedded.h"
#include "map_degrees.h"
#include "map_edge.h"
#include "map_formats.h"
#include "map_lanes.h"
#include "map_origin.h"
#include "map_strays.h"
#include "text_file.h"

extern const Embedded EMBEDDED_MAPS[];

static const double S_TOLERANCE = 1;
static const char NAME_THE_COLUMNS[] =
    "; if the columns hold something else, name them in a header";

// The row that ends the longest step.
static int after_longest_step(const MapTable *table) {
    int found = 1;
    for (int i = 2; i < table->count; i++) {
        found = table_apart(table, i - 1, i) > table_apart(table, found - 1, found) ? i : found;
    }
    return found;
}

// Before thinning, which a leap's length would throw off.
static bool check_leaps(const MapTable *table, Error *error) {
    if (table->count < 3) {
        return true;
    }
    int row = after_longest_step(table);
    double leap = table_apart(table, row - 1, row);
    return leap <= ROAD_MAX_LENGTH ||
           FAIL(error,
                "line %d: this row, %s, is %.0f km from line %d; a road must be from %g to %g m",
                table->rows[row].line, table_place(table, row).text, leap / 1000,
                table->rows[row - 1].line, ROAD_MIN_LENGTH, ROAD_MAX_LENGTH);
}

static bool thin(MapTable *table, Error *error) {
    double spacing = greater(LEAST_SPACING, table_length(table) / (MAX_WAYPOINTS - 1));
    int kept = 1;
    for (int i = 1; i < table->count && kept < MAX_WAYPOINTS; i++) {
        if (table_apart(table, kept - 1, i) >= spacing) {
            table->rows[kept++] = table->rows[i];
        }
    }
    table->count = kept;
    return kept >= 2 || FAIL(error, "it has no two waypoints even 1 m apart; a map needs rows of x "
                                    "and y, in metres");
}

// A loop ends on its first point, or an ordinary step short of it and heading that way.
static bool close_loop(MapTable *table) {
    if (table->count > 3 && table_apart(table, table->count - 1, 0) < LEAST_SPACING) {
        table->count--;
        return true;
    }
    int last = table->count - 1;
    int longest = after_longest_step(table);
    Point closing = table_direction(table, last, 0);
    // The ends of a road that comes back beside itself are near each other too.
    const double across = 75 * DEGREE;
    if (fabs(table_turn(table, last - 1, last, 0)) > across &&
        fabs(table_turn(table, last, 0, 1)) > across) {
        return false;
    }
    return table_apart(table, last, 0) <=
               2 * table_apart(table, longest - 1, longest) + LEAST_SPACING &&
           dot(closing, table_direction(table, last - 1, last)) > 0 &&
           dot(closing, table_direction(table, 0, 1)) > 0;
}

static bool check_turns(const MapTable *table, Error *error) {
    int count = table->count;
    for (int i = !table->closed; i < count - !table->closed; i++) {
        int before = (i + count - 1) % count;
        int after = (i + 1) % count;
        if (!(dot(table_direction(table, before, i), table_direction(table, i, after)) > 0)) {
            return FAIL(error,
                        "line %d: the road turns by %.0f degrees here, at %s; round a true corner "
                        "with more waypoints, or check this row and line %d for a typo, and the "
                        "order of the rows",
                        table->rows[i].line, fabs(table_turn(table, before, i, after)) / DEGREE,
                        table_place(table, i).text, table->rows[after].line);
        }
    }
    return true;
}

static void warn_of_normals(MapTable *table) {
    int wrong = 0;
    int first_wrong = 0;
    for (int i = 0; i < table->count; i++) {
        const MapRow *row = &table->rows[i];
        if (!isnan(row->value[COLUMN_DX] + row->value[COLUMN_DY]) &&
            !map_edge_normal_agrees(row, map_edge_normal(table, i)) && wrong++ == 0) {
            first_wrong = row->line;
        }
    }
    if (wrong > 0) {
        table_warn(table, first_wrong,
                   "dx dy is not the unit normal to the right (rows like this: %d); it is worked "
                   "out from x and y instead%s",
                   wrong, 2 * wrong > table->count ? NAME_THE_COLUMNS : "");
    }
}

static void warn_of_s(MapTable *table) {
    double s = 0;
    for (int i = 0; i < table->count; i++) {
        s += i > 0 ? table_apart(table, i - 1, i) : 0;
        double given = table->rows[i].value[COLUMN_S];
        // Along a curve s is a little longer than along its chords.
        if (fabs(given - s) > S_TOLERANCE + 0.002 * s) {
            table_warn(
                table, table->rows[i].line,
                "s is %.1f, but x and y make it %.1f; s is worked out from x and y instead%s",
                given, s, i <= 1 ? NAME_THE_COLUMNS : "");
            return;
        }
    }
}

static void warn_of_gap(MapTable *table) {
    const double nearly_round = 0.05;
    double gap = table_apart(table, table->count - 1, 0);
    if (!table->closed && gap < nearly_round * table_length(table)) {
        table_warn(table, table->rows[table->count - 1].line,
                   "the road ends %.0f m from its start and is taken as open; for a loop, repeat "
                   "the first row at the end",
                   gap);
    }
}

static void warn_of_size(MapTable *table, const Map *map) {
    double extent = 0;
    for (int i = 0; i < map->count; i++) {
        extent = greater(extent, greater(fabs(map->x[i]), fabs(map->y[i])));
    }
    if (map->origin_x != 0 || map->origin_y != 0) {
        table_warn(table, 0,
                   "the simulator's 7 digits cannot hold millimetres at coordinates this large, so "
                   "(%.0f, %.0f) is taken as the origin",
                   map->origin_x, map->origin_y);
    }
    if (extent >= LARGE_COORDINATE) {
        table_warn(table, 0,
                   "over 10 km from the origin the simulator drives on a 1 cm grid, which its "
                   "judge counts as acceleration");
    }
}

static bool make_map(const char *text, const Settings *settings, MapTable *table, Map *map,
                     Error *error) {
    if (!map_formats_parse(text, table, error)) {
        return false;
    }
    if (table->count == 0) {
        return FAIL(error, "it has no waypoints; a map needs rows of x and y, in metres");
    }
    if (!map_degrees_project(table, error) || !map_strays_remove(table, error) ||
        !check_leaps(table, error) || !thin(table, error)) {
        return false;
    }
    table->closed = close_loop(table);
    if (!check_turns(table, error)) {
        return false;
    }
    map_edge_lay(table, settings, map);
    warn_of_normals(table);
    warn_of_size(table, map);
    warn_of_s(table);
    warn_of_gap(table);
    return true;
}

bool map_file_parse(const char *text, bool warn, Map *map, Error *error) {
    MapTable table = {map->name, warn};
    Settings settings = settings_default();
    bool ok = make_map(text, &settings, &table, map, error);
    free(table.rows);
    return ok;
}

static bool load(const char *text, MapTable *table, Config *config, World *world, Error *error) {
    if (!make_map(text, &config->settings, table, &config->map, error)) {
        return FAIL_IN(error, "%s", table->name);
    }
    if (!world_init(world, config, error)) {
        return map_lanes_explain(table, config, error) && FAIL_IN(error, "%s", table->name);
    }
    if (table->track) {
        map_lanes_check_track(table, &config->settings);
    }
    return true;
}

bool map_file_load_text(const char *text, const char *name, bool warn, Config *config, World *world,
                        Error *error) {
    MapTable table = {name, warn};
    text_copy(config->map.name, sizeof config->map.name, name);
    text_make_printable(config->map.name);
    bool ok = load(text, &table, config, world, error);
    free(table.rows);
    return ok;
}

// A file of the same name comes first.
static const Embedded *find_built_in(const char *name) {
    for (const Embedded *map = EMBEDDED_MAPS; map->name; map++) {
        if (text_starts_with(map->name, name) && text_equal(map->name + strlen(name), ".csv")) {
            struct stat found;
            return stat(name, &found) == 0 && !S_ISDIR(found.st_mode) ? NULL : map;
        }
    }
    return NULL;
}

bool map_file_load(const char *path, bool warn, Config *config, World *world, Error *error) {
    Buffer text = {0};
    const char *name = path ? path : "the built-in loop";
    const Embedded *map = path ? find_built_in(path) : &EMBEDDED_MAPS[0];
    bool read = map ? text_file_decode((Slice){map->bytes, map->size}, &text, error)
                    : text_file_read(path, MAX_MAP_BYTES, &text, error);
    bool ok = read ? map_file_load_text(text.bytes, name, warn, config, world, error)
                   : FAIL_IN(error, "%s", name);
    buffer_free(&text);
    return ok;
}
