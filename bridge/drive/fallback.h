// The fallback planner, for while no trajectory stage gives a path. It finishes or calls off a
// lane change, and then keeps its lane and its distance.
#pragma once

#include "shield.h"

#define FALLBACK_REASON                                                                            \
    "no path from trajectory, so the bridge is keeping the lane and the distance"

// It goes by the vehicles as the shield has measured them.
void fallback_plan(const Shield *shield, Path *path);
