#include "map_track.h"

#include <stdlib.h>

// Directions are taken over this far either way, since the lanes' width magnifies their noise.
static const double REACH = 4;
// A bend is eased if the lanes' inner edge has a smaller radius than this.
static const double EASY_RADIUS = 10;
enum { MOST_PASSES = 100 };

// Where the lanes' middle crosses one row of the track.
typedef struct {
    int before, after; // the rows that give its direction
    Point middle, normal;
    double shift, spare; // to the right of the middle, and the most that the track has room for
} Station;

static int reach(const MapTable *table, int row, int way) {
    int other = table_neighbour(table, row, way);
    for (int i = 0; i < REACH / LEAST_SPACING && table_apart(table, row, other) < REACH; i++) {
        other = table_neighbour(table, other, way);
    }
    return other;
}

static Point beside(Point at, Point normal, double d) {
    return (Point){at.x + d * normal.x, at.y + d * normal.y};
}

static Station station_at(const MapTable *track, int i, double width) {
    double right = track->rows[i].value[COLUMN_RIGHT];
    double left = track->rows[i].value[COLUMN_LEFT];
    Station station = {reach(track, i, -1), reach(track, i, 1)};
    station.normal = table_normal(track, station.before, i, station.after);
    station.middle = beside(track->rows[i].at, station.normal, (right - left) / 2);
    station.spare = greater((right + left - width) / 2, 0);
    return station;
}

// Returns how far it moved.
static double nudge(Station *station, MapRow *row, double d) {
    double was = station->shift;
    station->shift = clamp(was + d, -station->spare, station->spare);
    row->at = beside(station->middle, station->normal, station->shift);
    return fabs(station->shift - was);
}

// As a driver would: in at the apex, and out before and after it. Returns the largest move.
static double ease_bends(Station *stations, MapTable *line, double least_radius) {
    const double damping = 0.2;
    double moved = 0;
    for (int i = 0; i < line->count; i++) {
        int before = stations[i].before;
        int after = stations[i].after;
        if (before == i || after == i) {
            continue;
        }
        double step = (table_apart(line, before, i) + table_apart(line, i, after)) / 2;
        double turn = table_turn(line, before, i, after);
        double outward = copysign(damping * step * (fabs(turn) - step / least_radius), turn);
        if (fabs(turn) > step / least_radius) {
            moved = greater(moved, nudge(&stations[i], &line->rows[i], -outward));
            nudge(&stations[before], &line->rows[before], outward / 2);
            nudge(&stations[after], &line->rows[after], outward / 2);
        }
    }
    return moved;
}

// Inside a tight bend the points crowd together or cross over, and those are left out.
static MapTable left_of(const MapTable *line, const Station *stations, double d) {
    MapTable edge = {.closed = line->closed, .rows = allocate(line->count, sizeof(MapRow))};
    for (int i = 0; i < line->count; i++) {
        Point normal = table_normal(line, stations[i].before, i, stations[i].after);
        Point at = beside(line->rows[i].at, normal, -d);
        Point last = edge.rows[edge.count > 0 ? edge.count - 1 : 0].at;
        double advance = (at.y - last.y) * normal.x - (at.x - last.x) * normal.y;
        if (edge.count == 0 || advance >= LEAST_SPACING) {
            edge.rows[edge.count++] = (MapRow){.at = at, .value[COLUMN_DX] = NAN};
        }
    }
    while (edge.closed && edge.count > 3 &&
           (table_apart(&edge, edge.count - 1, 0) < LEAST_SPACING ||
            dot(table_direction(&edge, edge.count - 1, 0), table_direction(&edge, 0, 1)) < 0)) {
        edge.count--;
    }
    return edge;
}

MapTable map_track_edge(const MapTable *track, const Settings *settings) {
    const double settled = 0.005;
    double width = settings->lanes * settings->lane_width;
    Station *stations = allocate(track->count, sizeof *stations);
    MapTable line = *track;
    line.rows = allocate(track->count, sizeof *line.rows);
    for (int i = 0; i < track->count; i++) {
        stations[i] = station_at(track, i, width);
        line.rows[i].at = stations[i].middle;
    }
    for (int pass = 0; pass < MOST_PASSES; pass++) {
        if (ease_bends(stations, &line, width / 2 + EASY_RADIUS) < settled) {
            break;
        }
    }
    MapTable edge = left_of(&line, stations, width / 2);
    free(line.rows);
    free(stations);
    return edge;
}
