#include "map_lanes.h"

#include <stdlib.h>

#include "map_edge.h"
#include "road.h"

// Lanes' widths are tried in tenths of a metre, which read back from a flag exactly.
static const double TENTHS = 10;

typedef struct {
    char text[200];
} Advice;

static double track_width(const MapRow *row) {
    return row->value[COLUMN_RIGHT] + row->value[COLUMN_LEFT];
}

static bool wider_than(const Settings *settings, double width) {
    const double rounding = 1e-6;
    return settings->lanes * settings->lane_width > width + rounding;
}

static int narrowest_row(const MapTable *table) {
    int narrowest = 0;
    for (int i = 1; i < table->count; i++) {
        narrowest =
            track_width(&table->rows[i]) < track_width(&table->rows[narrowest]) ? i : narrowest;
    }
    return narrowest;
}

static bool can_be_driven(const MapTable *table, const Settings *settings) {
    Error error;
    Map *map = allocate(1, sizeof *map);
    map_edge_lay(table, settings, map);
    Road *road = road_new(map, settings, &error);
    bool ok = road != NULL;
    road_destroy(road);
    free(map);
    return ok;
}

// Each trial builds the whole road, so only the widest and the narrowest lanes are tried.
static bool find_width(const MapTable *table, double room, Settings *lanes) {
    Error error;
    Settings widest = *lanes;
    widest.lane_width =
        lesser(lanes->lane_width, floor(room / lanes->lanes * TENTHS + 1e-6) / TENTHS);
    if (!settings_validate(&widest, &error)) {
        return false;
    }
    *lanes = widest;
    if (can_be_driven(table, lanes)) {
        return true;
    }
    Settings trial = widest;
    for (int tenths = (int)(widest.lane_width * TENTHS); settings_validate(&trial, &error);
         tenths--) {
        *lanes = trial;
        trial.lane_width = tenths / TENTHS;
    }
    return lanes->lane_width < widest.lane_width && can_be_driven(table, lanes);
}

// Adds the flags for as many lanes as fit both the bends and `room`.
static bool advise(const MapTable *table, const Settings *settings, double room, Advice *advice) {
    for (int count = settings->lanes; count >= 2; count--) {
        Settings lanes = *settings;
        lanes.lanes = count;
        if (find_width(table, room, &lanes)) {
            text_format(advice->text, sizeof advice->text,
                        "`--lanes %d --lane-width %.12g` would fit", count, lanes.lane_width);
            return true;
        }
    }
    return false;
}

// Lanes that stay on a track are better, but ones that can be driven will do.
static bool advise_for_bends(const MapTable *table, const Settings *settings, Advice *advice) {
    return (table->track &&
            advise(table, settings, track_width(&table->rows[narrowest_row(table)]), advice)) ||
           advise(table, settings, INFINITY, advice);
}

static int nearest_row(const MapTable *table, Point at) {
    int nearest = 0;
    for (int i = 1; i < table->count; i++) {
        if (point_distance(table->rows[i].at, at) < point_distance(table->rows[nearest].at, at)) {
            nearest = i;
        }
    }
    return nearest;
}

static bool blame_stray(const MapTable *table, int row, Error *error) {
    for (int i = row > 0 ? row - 1 : 0; i <= row + 1 && i < table->count; i++) {
        if (table->rows[i].suspect) {
            error_set(error,
                      "line %d: the road turns too sharply to drive, to reach this row, %s; check "
                      "it for a typo, or delete it",
                      table->rows[i].line, table_place(table, i).text);
            return true;
        }
    }
    return false;
}

bool map_lanes_explain(const MapTable *table, const Config *config, Error *error) {
    const Settings *settings = &config->settings;
    RoadFault fault;
    if (!road_find_fault(&config->map, settings, &fault)) {
        return false;
    }
    int row = nearest_row(
        table, (Point){fault.at.x + config->map.origin_x, fault.at.y + config->map.origin_y});
    if (blame_stray(table, row, error)) {
        return true;
    }
    Advice advice = {"nor would fewer or narrower ones, so widen the bend, round it with more "
                     "waypoints, or enlarge a map that is a scale model"};
    if (fault.crowded || table->track) {
        advise_for_bends(table, settings, &advice);
        error_set(error,
                  "%d lanes of %g m do not fit inside this %s-hand bend, where their left "
                  "edge has a radius of %.0f m; %s",
                  settings->lanes, settings->lane_width, fault.curvature < 0 ? "right" : "left",
                  1 / greater(fabs(fault.curvature), 1e-6), advice.text);
    } else {
        error_set(error,
                  "the corner cannot be rounded within lanes of %g m; widen it, round it with more "
                  "waypoints, or enlarge a map that is a scale model",
                  settings->lane_width);
    }
    if (table->closed && (row == 0 || row == table->count - 1)) {
        text_append(error->text, sizeof error->text,
                    "; the map is taken as a loop, which closes here");
    }
    error_prefix(error, "line %d: the road turns too sharply to drive at s = %.0f, near %s",
                 table->rows[row].line, fault.s, table_place(table, row).text);
    return true;
}

void map_lanes_check_track(MapTable *table, const Settings *settings) {
    int row = narrowest_row(table);
    double room = track_width(&table->rows[row]);
    if (!table->warn || !wider_than(settings, room)) {
        return;
    }
    int too_narrow = 0;
    for (int i = 0; i < table->count; i++) {
        too_narrow += wider_than(settings, track_width(&table->rows[i]));
    }
    Advice advice = {"no lanes would fit cars this wide"};
    advise(table, settings, room, &advice);
    table_warn(table, table->rows[row].line,
               "%d lanes of %g m are wider than the track at %d of its %d waypoints; it is "
               "narrowest here, %.2f m at %s; %s",
               settings->lanes, settings->lane_width, too_narrow, table->count, room,
               table_place(table, row).text, advice.text);
}
