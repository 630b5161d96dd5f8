#include "map_origin.h"

void map_take_off_origin(Map *map) {
    const double round_to = 1000;
    Point low = {map->x[0], map->y[0]};
    Point high = low;
    for (int i = 0; i < map->count; i++) {
        low = (Point){lesser(low.x, map->x[i]), lesser(low.y, map->y[i])};
        high = (Point){greater(high.x, map->x[i]), greater(high.y, map->y[i])};
    }
    bool large = greater(greater(-low.x, -low.y), greater(high.x, high.y)) >= LARGE_COORDINATE;
    map->origin_x = large ? round((low.x + high.x) / 2 / round_to) * round_to : 0;
    map->origin_y = large ? round((low.y + high.y) / 2 / round_to) * round_to : 0;
    for (int i = 0; i < map->count; i++) {
        map->x[i] -= map->origin_x;
        map->y[i] -= map->origin_y;
    }
}
