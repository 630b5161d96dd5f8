// Whether a sweep keeps to the road.
#pragma once

#include "sweep.h"

typedef struct {
    double shortfall; // 0 if it does; otherwise in metres of a gap that would be as bad to lack
    const char *fault;
} RoadVerdict;

// `near` is the layout as seen from our car. A rule that it is breaking already is not held
// against it until it has stopped doing so.
RoadVerdict road_shortfall(const World *world, const Telemetry *telemetry, const Layout *near,
                           const Sweep *sweep);
