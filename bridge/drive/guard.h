// Holds a stage's path to the simulator's rules before the car may have it.
#pragma once

#include "world.h"

// What cannot be blamed on a stage, because the car was handed over already doing it.
typedef struct {
    double speed; // allowed in place of the limit, or 0
    bool astray;  // it is off the road, or cannot help leaving it
} Grace;

bool guard_check(const World *world, const Telemetry *telemetry, const Grace *grace,
                 const Path *path, Error *error);
