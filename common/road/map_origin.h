// Keeps a map's coordinates small enough for the simulator's seven digits.
#pragma once

#include "messages.h"
#include "units.h"

// From here on seven digits no longer hold millimetres.
#define LARGE_COORDINATE 1e4

// Sets the origin, to 0 unless the waypoints are far out, and takes it off them.
void map_take_off_origin(Map *map);

static inline Point map_origin(const Map *map) {
    return (Point){map->origin_x, map->origin_y};
}
