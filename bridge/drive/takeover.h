// Begins a drive from whatever the car is doing: standing, rolling, or on somebody else's path.
#pragma once

#include "guard.h"
#include "protocol.h"
#include "route.h"

typedef enum {
    TAKEOVER_DRIVING,
    TAKEOVER_LOST,       // no lane is within reach; the route stops the car in a straight line
    TAKEOVER_OTHER_ROAD, // the simulator is not on our map; there is no route
} TakeoverOutcome;

typedef struct {
    TakeoverOutcome outcome;
    Error problem; // unless it is driving
    Point origin;  // to take off the simulator's coordinates
    Frenet place;
    int lane;
    int committed;
    Motion start;
    Grace grace;
} Takeover;

// `origin` is the map's. `committed` is how many of an existing path's points must be kept.
Takeover takeover_begin(const World *world, Point origin, const Frame *frame, int committed,
                        Route *route);
