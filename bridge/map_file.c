#include "map_file.h"

#include "embedded.h"
#include "log.h"
#include "map_rows.h"
#include "text_file.h"
#include "units.h"

extern const Embedded EMBEDDED_MAPS[];

// Closer waypoints add nothing but their rounding to the road's direction.
static const double LEAST_SPACING = 1;
// From here on seven digits no longer hold millimetres.
static const double LARGE_COORDINATE = 1e4;
static const double S_TOLERANCE = 1;
static const double NORMAL_AGREES = 0.94; // the cosine of 20 degrees

typedef struct {
    MapRow *at;
    int count;
} Rows;

static Point place_of(const MapRow *row) {
    return (Point){row->value[COLUMN_X], row->value[COLUMN_Y]};
}

static double rows_apart(const Rows *rows, int a, int b) {
    return point_distance(place_of(&rows->at[a]), place_of(&rows->at[b]));
}

static Point direction(const Rows *rows, int from, int to) {
    Point a = place_of(&rows->at[from]);
    Point b = place_of(&rows->at[to]);
    double length = greater(point_distance(a, b), 1e-9);
    return (Point){(b.x - a.x) / length, (b.y - a.y) / length};
}

static double dot(Point a, Point b) {
    return a.x * b.x + a.y * b.y;
}

static void thin(Rows *rows) {
    double length = 0;
    for (int i = 1; i < rows->count; i++) {
        length += rows_apart(rows, i - 1, i);
    }
    double spacing = greater(LEAST_SPACING, length / (MAX_WAYPOINTS - 1));
    int kept = rows->count > 0;
    for (int i = 1; i < rows->count && kept < MAX_WAYPOINTS; i++) {
        if (rows_apart(rows, kept - 1, i) >= spacing) {
            rows->at[kept++] = rows->at[i];
        }
    }
    rows->count = kept;
}

// A loop ends on its first point, or an ordinary step short of it and heading that way.
static bool close_loop(Rows *rows) {
    if (rows->count > 3 && rows_apart(rows, rows->count - 1, 0) < LEAST_SPACING) {
        rows->count--;
        return true;
    }
    int last = rows->count - 1;
    double longest = 0;
    for (int i = 0; i < last; i++) {
        longest = greater(longest, rows_apart(rows, i, i + 1));
    }
    Point closing = direction(rows, last, 0);
    return rows_apart(rows, last, 0) <= 2 * longest + LEAST_SPACING &&
           dot(closing, direction(rows, last - 1, last)) > 0 &&
           dot(closing, direction(rows, 0, 1)) > 0;
}

static void warn_of_gap(const Rows *rows, const Map *map) {
    const double nearly_round = 0.05;
    double length = 0;
    for (int i = 1; i < rows->count; i++) {
        length += rows_apart(rows, i - 1, i);
    }
    double gap = rows_apart(rows, rows->count - 1, 0);
    if (!map->closed && gap < nearly_round * length) {
        log_line("%s: line %d: warning: the road ends %.0f m from its start and is taken as open; "
                 "for a loop, repeat the first row at the end",
                 map->name, rows->at[rows->count - 1].line, gap);
    }
}

// Halfway between the normals of the chords that meet at the waypoint.
static bool work_out_normal(const Rows *rows, bool closed, int i, Point *normal, Error *error) {
    int last = rows->count - 1;
    int before = i > 0 ? i - 1 : last;
    int after = i < last ? i + 1 : 0;
    Point in = closed || i > 0 ? direction(rows, before, i) : direction(rows, i, after);
    Point out = closed || i < last ? direction(rows, i, after) : in;
    if (!(dot(in, out) > 0)) {
        return FAIL(error,
                    "line %d: the road turns by %.0f degrees here; check this row and the "
                    "next for a typo, and the order of the rows",
                    rows->at[i].line, acos(clamp(dot(in, out), -1, 1)) / DEGREE);
    }
    double length = hypot(in.x + out.x, in.y + out.y);
    *normal = (Point){(in.y + out.y) / length, -(in.x + out.x) / length};
    return true;
}

// The simulator uses the file's normals, so those that are plausible are kept.
static bool set_normals(const Rows *rows, bool warn, Map *map, Error *error) {
    int wrong = 0;
    int first_wrong = 0;
    for (int i = 0; i < rows->count; i++) {
        Point normal;
        if (!work_out_normal(rows, map->closed, i, &normal, error)) {
            return false;
        }
        Point given = {rows->at[i].value[COLUMN_DX], rows->at[i].value[COLUMN_DY]};
        if (dot(given, normal) > NORMAL_AGREES && fabs(dot(given, given) - 1) < 0.01) {
            normal = given;
        } else if (!isnan(given.x + given.y) && wrong++ == 0) {
            first_wrong = rows->at[i].line;
        }
        map->dx[i] = normal.x;
        map->dy[i] = normal.y;
    }
    if (warn && wrong > 0) {
        log_line("%s: line %d: warning: dx dy is not the unit normal to the right (rows like this: "
                 "%d); it is worked out from x and y instead",
                 map->name, first_wrong, wrong);
    }
    return true;
}

static void warn_of_s(const Rows *rows, const Map *map) {
    double s = 0;
    for (int i = 0; i < rows->count; i++) {
        s += i > 0 ? rows_apart(rows, i - 1, i) : 0;
        double given = rows->at[i].value[COLUMN_S];
        // Along a curve s is a little longer than along its chords.
        if (fabs(given - s) > S_TOLERANCE + 0.002 * s) {
            log_line("%s: line %d: warning: s is %.1f, but x and y make it %.1f; s is worked out "
                     "from x and y instead",
                     map->name, rows->at[i].line, given, s);
            return;
        }
    }
}

static void set_points(const Rows *rows, bool warn, Map *map) {
    const double round_to = 1000;
    Point low = place_of(&rows->at[0]);
    Point high = low;
    for (int i = 0; i < rows->count; i++) {
        Point at = place_of(&rows->at[i]);
        low = (Point){lesser(low.x, at.x), lesser(low.y, at.y)};
        high = (Point){greater(high.x, at.x), greater(high.y, at.y)};
    }
    bool large = greater(greater(-low.x, -low.y), greater(high.x, high.y)) >= LARGE_COORDINATE;
    map->origin_x = large ? round((low.x + high.x) / 2 / round_to) * round_to : 0;
    map->origin_y = large ? round((low.y + high.y) / 2 / round_to) * round_to : 0;
    map->count = rows->count;
    for (int i = 0; i < rows->count; i++) {
        map->x[i] = rows->at[i].value[COLUMN_X] - map->origin_x;
        map->y[i] = rows->at[i].value[COLUMN_Y] - map->origin_y;
    }
    if (warn && large) {
        log_line("%s: warning: the simulator's 7 digits cannot hold millimetres at coordinates "
                 "this large, so (%.0f, %.0f) is taken as the origin",
                 map->name, map->origin_x, map->origin_y);
    }
    if (warn && greater(high.x - low.x, high.y - low.y) > 2 * LARGE_COORDINATE - round_to) {
        log_line("%s: warning: over 10 km from the origin the simulator drives on a 1 cm grid, "
                 "which its judge counts as acceleration",
                 map->name);
    }
}

static bool build(Rows *rows, bool warn, Map *map, Error *error) {
    thin(rows);
    if (rows->count < 2) {
        return FAIL(error, "it has %s; a map needs rows of x and y, in metres",
                    rows->count == 0 ? "no waypoints" : "no two waypoints even 1 m apart");
    }
    map->closed = close_loop(rows);
    if (!set_normals(rows, warn, map, error)) {
        return false;
    }
    set_points(rows, warn, map);
    if (warn) {
        warn_of_s(rows, map);
        warn_of_gap(rows, map);
    }
    return true;
}

bool map_file_parse(char *text, bool warn, Map *map, Error *error) {
    Buffer parsed = {0};
    bool ok = map_rows_parse(text, &parsed, error);
    Rows rows = {(MapRow *)parsed.bytes, (int)(parsed.size / sizeof(MapRow))};
    ok = ok && build(&rows, warn, map, error);
    buffer_free(&parsed);
    return ok;
}

bool map_file_read(const char *path, bool warn, Map *map, Error *error) {
    Buffer text = {0};
    text_copy(map->name, sizeof map->name, path ? path : "the built-in loop");
    text_make_printable(map->name);
    const Embedded *loop = &EMBEDDED_MAPS[0];
    bool ok = (path ? text_file_read(path, MAX_MAP_BYTES, &text, error)
                    : text_file_decode((Slice){loop->bytes, loop->size}, &text, error)) &&
              map_file_parse(text.bytes, warn, map, error);
    buffer_free(&text);
    return ok || FAIL_IN(error, "%s", path ? path : map->name);
}
