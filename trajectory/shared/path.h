// Writing the path that a trajectory strategy sends.
#pragma once

#include "stage.h"

// Begins with the first `kept` points of the last plan, and takes on the option's lane and words.
void path_begin(Path *path, const Telemetry *telemetry, int kept, const Option *option);

void path_describe(Path *path, const Option *option);

// What to do when behaviour is away: keep the lane, or finish the change.
Option path_option_unguided(const Inputs *inputs);

static inline void path_add(Path *path, Point point) {
    path->x[path->count] = point.x;
    path->y[path->count++] = point.y;
}

static inline Point path_point(const Path *path, int index) {
    return (Point){path->x[index], path->y[index]};
}
