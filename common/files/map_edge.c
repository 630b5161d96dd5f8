#include "map_edge.h"

#include <stdlib.h>

#include "map_origin.h"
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

static void lay(const MapTable *edge, Map *map) {
    map->closed = edge->closed;
    map->count = edge->count;
    for (int i = 0; i < edge->count; i++) {
        const MapRow *row = &edge->rows[i];
        Point normal = map_edge_normal(edge, i);
        // The simulator uses the file's normals, so those that are plausible are kept.
        bool given = map_edge_normal_agrees(row, normal);
        map->x[i] = row->at.x;
        map->y[i] = row->at.y;
        map->dx[i] = given ? row->value[COLUMN_DX] : normal.x;
        map->dy[i] = given ? row->value[COLUMN_DY] : normal.y;
    }
    map_take_off_origin(map);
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
