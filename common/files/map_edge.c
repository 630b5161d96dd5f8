#include "map_edge.h"

#include <stdlib.h>

#include "map_track.h"

static const double NORMAL_AGREES = 0.94; // the cosine of 20 degrees

Point map_edge_normal(const MapTable *table, int row) {
    return table_normal(table, table_neighbour(table, row, -1), row,
                        table_neighbour(table, row, 1));
}

bool map_edge_normal_agrees(const MapRow *row, Point normal) {
    Point given = {row->value[COLUMN_DX], row->value[COLUMN_DY]};
    return dot(given, normal) > NORMAL_AGREES && fabs(dot(given, given) - 1) < 0.01;
}

static void set_origin(const MapTable *edge, Map *map) {
    const double round_to = 1000;
    Point low = edge->rows[0].at;
    Point high = low;
    for (int i = 0; i < edge->count; i++) {
        Point at = edge->rows[i].at;
        low = (Point){lesser(low.x, at.x), lesser(low.y, at.y)};
        high = (Point){greater(high.x, at.x), greater(high.y, at.y)};
    }
    bool large = greater(greater(-low.x, -low.y), greater(high.x, high.y)) >= LARGE_COORDINATE;
    map->origin_x = large ? round((low.x + high.x) / 2 / round_to) * round_to : 0;
    map->origin_y = large ? round((low.y + high.y) / 2 / round_to) * round_to : 0;
}

static void lay(const MapTable *edge, Map *map) {
    set_origin(edge, map);
    map->closed = edge->closed;
    map->count = edge->count;
    for (int i = 0; i < edge->count; i++) {
        const MapRow *row = &edge->rows[i];
        Point normal = map_edge_normal(edge, i);
        // The simulator uses the file's normals, so those that are plausible are kept.
        bool given = map_edge_normal_agrees(row, normal);
        map->x[i] = row->at.x - map->origin_x;
        map->y[i] = row->at.y - map->origin_y;
        map->dx[i] = given ? row->value[COLUMN_DX] : normal.x;
        map->dy[i] = given ? row->value[COLUMN_DY] : normal.y;
    }
}

void map_edge_lay(const MapTable *table, const Settings *settings, Map *map) {
    if (!table->track) {
        lay(table, map);
        return;
    }
    MapTable edge = map_track_edge(table, settings);
    lay(&edge, map);
    free(edge.rows);
}
