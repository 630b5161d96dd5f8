#include "map_strays.h"

#include <stdlib.h>

#include "road.h"

enum { LONGEST_RUN = 4 };
// No road turns this much at one waypoint.
static const double IMPOSSIBLE_TURN = 90 * DEGREE;
// Under half of that, so that a true corner cannot be mended by cutting it off.
static const double GENTLE_TURN = 40 * DEGREE;
// A step this many times the usual one.
static const double LEAP = 20;
// The smoothing bridges a hole this small.
static const double HARMLESS_GAP = 12;

// The rows that are far enough apart to give a direction, as a list that strays can be cut from.
typedef struct {
    MapTable *table;
    int *before, *after; // by row; NONE at the ends
} Trail;
enum { NONE = -1 };

// The rows between these two, either of which may be NONE.
typedef struct {
    int from, to;
} Cut;

static void link_rows(Trail *trail) {
    int last = 0;
    trail->before[0] = NONE;
    for (int i = 1; i < trail->table->count; i++) {
        if (table_apart(trail->table, last, i) >= LEAST_SPACING) {
            trail->after[last] = i;
            trail->before[i] = last;
            last = i;
        }
    }
    trail->after[last] = NONE;
}

static int before(const Trail *trail, int row) {
    return row == NONE ? NONE : trail->before[row];
}

static int after(const Trail *trail, int row) {
    return row == NONE ? NONE : trail->after[row];
}

static double step(const Trail *trail, int a, int b) {
    return a == NONE || b == NONE ? 0 : table_apart(trail->table, a, b);
}

static double turn(const Trail *trail, int a, int b, int c) {
    return a == NONE || b == NONE || c == NONE ? 0 : table_turn(trail->table, a, b, c);
}

static double turn_at(const Trail *trail, int row) {
    return turn(trail, before(trail, row), row, after(trail, row));
}

// Both a turn and a change of step count. INFINITY unless the turn is gentle.
static double roughness(const Trail *trail, int a, int b, int c) {
    if (a == NONE || b == NONE || c == NONE) {
        return 0;
    }
    double angle = fabs(turn(trail, a, b, c));
    return angle < GENTLE_TURN ? 2 * angle + fabs(log(step(trail, a, b) / step(trail, b, c)))
                               : INFINITY;
}

// Of the road that the cut leaves, at two waypoints.
static double roughness_after(const Trail *trail, Cut cut) {
    int way[] = {before(trail, cut.from), cut.from, cut.to, after(trail, cut.to)};
    if (cut.from == NONE || cut.to == NONE) {
        const int *next = cut.from == NONE ? trail->after : trail->before;
        way[0] = cut.from == NONE ? cut.to : cut.from;
        for (int i = 1; i < COUNT_OF(way); i++) {
            way[i] = way[i - 1] == NONE ? NONE : next[way[i - 1]];
        }
    }
    bool enough_left = way[1] != NONE && way[2] != NONE && (way[0] != NONE || way[3] != NONE);
    if (!enough_left || step(trail, way[1], way[2]) == 0) {
        return INFINITY;
    }
    return roughness(trail, way[0], way[1], way[2]) + roughness(trail, way[1], way[2], way[3]);
}

// The fewest rows, at `row` or beside it, without which the road runs on gently.
static bool find_cut(const Trail *trail, int row, Cut *best) {
    double least = INFINITY;
    for (int size = 1; size <= LONGEST_RUN && isinf(least); size++) {
        int first = after(trail, row);
        for (int shift = 0; shift <= size + 1 && first != NONE; shift++) {
            int last = first;
            for (int i = 1; i < size; i++) {
                last = after(trail, last);
            }
            Cut cut = {before(trail, first), after(trail, last)};
            if (last != NONE && roughness_after(trail, cut) < least) {
                least = roughness_after(trail, cut);
                *best = cut;
            }
            first = cut.from;
        }
    }
    return !isinf(least);
}

// A row that is one too many leaves an ordinary step. At an end, a right angle may be a true
// corner.
static bool leaves_no_hole(const Trail *trail, Cut cut, int row) {
    double behind = step(trail, before(trail, cut.from), cut.from);
    double ahead = step(trail, cut.to, after(trail, cut.to));
    double usual = behind > 0 && ahead > 0 ? lesser(behind, ahead) : behind + ahead;
    if (cut.from != NONE && cut.to != NONE) {
        double gap = step(trail, cut.from, cut.to);
        return gap <= HARMLESS_GAP || (gap <= 1.25 * usual && greater(behind, ahead) < 1.6 * usual);
    }
    const MapTable *table = trail->table;
    if (table->rows[0].line > 0 && table_apart(table, 0, table->count - 1) < LEAST_SPACING &&
        cut.to == NONE) {
        return false; // the row that closes a loop
    }
    double leap = greater(step(trail, before(trail, cut.to), cut.to),
                          step(trail, cut.from, after(trail, cut.from)));
    return leap > LEAP * usual || fabs(turn_at(trail, row)) > 1.5 * IMPOSSIBLE_TURN;
}

static int first_in(const Trail *trail, Cut cut) {
    int first = cut.from == NONE ? before(trail, cut.to) : after(trail, cut.from);
    while (cut.from == NONE && before(trail, first) != NONE) {
        first = before(trail, first);
    }
    return first;
}

// Line 0 marks a row as gone.
static void drop(Trail *trail, Cut cut) {
    MapTable *table = trail->table;
    int first = first_in(trail, cut);
    int last = (cut.to == NONE ? table->count : cut.to) - 1;
    while (table->rows[last].line == 0) {
        last--;
    }
    if (first == last) {
        table_warn(table, table->rows[first].line,
                   "this row, %s, strays from the road; it is skipped",
                   table_place(table, first).text);
    } else {
        table_warn(table, table->rows[first].line,
                   "the rows from this one, %s, to line %d stray from the road; they are skipped",
                   table_place(table, first).text, table->rows[last].line);
    }
    for (int i = first; i <= last; i++) {
        table->rows[i].line = 0;
    }
    if (cut.from != NONE) {
        trail->after[cut.from] = cut.to;
    }
    if (cut.to != NONE) {
        trail->before[cut.to] = cut.from;
    }
}

static bool refuse(const Trail *trail, Cut cut, int row, Error *error) {
    const MapTable *table = trail->table;
    int first = first_in(trail, cut);
    double angle = greater(fabs(turn_at(trail, first)), fabs(turn_at(trail, row)));
    return FAIL(error,
                "line %d: the road turns by %.0f degrees to reach this row, %s, and the rows "
                "round it do not; check it for a typo, and its order, or delete it",
                table->rows[first].line, angle / DEGREE, table_place(table, first).text);
}

static bool is_impossible(const Trail *trail, int row) {
    double in = step(trail, before(trail, row), row);
    double out = step(trail, row, after(trail, row));
    bool leaps = greater(in, out) > LEAP * lesser(in, out);
    bool near_end =
        before(trail, before(trail, row)) == NONE || after(trail, after(trail, row)) == NONE;
    return fabs(turn_at(trail, row)) >= (leaps && near_end ? GENTLE_TURN : IMPOSSIBLE_TURN) ||
           greater(in, out) > ROAD_MAX_LENGTH;
}

// What no cut mends is left for the checks that follow.
static bool cut_strays(Trail *trail, Error *error) {
    for (int row = after(trail, 0); after(trail, row) != NONE;) {
        Cut cut = {NONE, NONE};
        if (!is_impossible(trail, row) || !find_cut(trail, row, &cut)) {
            row = after(trail, row);
        } else if (leaves_no_hole(trail, cut, row)) {
            drop(trail, cut);
            row = cut.to;
        } else {
            return refuse(trail, cut, row, error);
        }
    }
    return true;
}

// The road swerves out to this row and straight back.
static bool is_spike(const Trail *trail, int row) {
    const double least_turn = 15 * DEGREE;
    const double least_offset = 2; // more than a survey's noise
    int from = before(trail, row);
    int to = after(trail, row);
    double angle = turn_at(trail, row);
    double left = greater(fabs(turn(trail, before(trail, from), from, to)),
                          fabs(turn(trail, from, to, after(trail, to))));
    return fabs(angle) > least_turn && left < fabs(angle) / 3 &&
           angle * turn_at(trail, from) <= 0 && angle * turn_at(trail, to) <= 0 &&
           angle * (turn_at(trail, from) + turn_at(trail, to)) < 0 &&
           lesser(step(trail, from, row), step(trail, row, to)) * fabs(angle) / 2 > least_offset;
}

// An end that lies a long step from the road, and not in line with it.
static bool is_loose_end(const Trail *trail, int row) {
    const double least_turn = 3 * DEGREE;
    if (before(trail, row) != NONE && after(trail, row) != NONE) {
        return false;
    }
    const int *inward = before(trail, row) == NONE ? trail->after : trail->before;
    int second = inward[row];
    int third = second == NONE ? NONE : inward[second];
    return third != NONE && inward[third] != NONE &&
           step(trail, row, second) > 3 * step(trail, second, third) &&
           fabs(turn_at(trail, second)) > greater(least_turn, 4 * fabs(turn_at(trail, third)));
}

static void mark_suspects(const Trail *trail) {
    MapTable *table = trail->table;
    int row = 0;
    while (table->rows[row].line == 0) {
        row++;
    }
    for (; row != NONE; row = after(trail, row)) {
        table->rows[row].suspect = is_spike(trail, row) || is_loose_end(trail, row);
        if (table->rows[row].suspect) {
            table_warn(table, table->rows[row].line,
                       "this row, %s, is out of line with the rows round it; it is kept, but may "
                       "be a stray",
                       table_place(table, row).text);
        }
    }
}

bool map_strays_remove(MapTable *table, Error *error) {
    Trail trail = {table, allocate(table->count, sizeof(int)), allocate(table->count, sizeof(int))};
    link_rows(&trail);
    bool ok = cut_strays(&trail, error);
    if (ok) {
        mark_suspects(&trail);
    }
    int kept = 0;
    for (int i = 0; i < table->count; i++) {
        if (table->rows[i].line > 0) {
            table->rows[kept++] = table->rows[i];
        }
    }
    table->count = kept;
    free(trail.before);
    free(trail.after);
    return ok;
}
