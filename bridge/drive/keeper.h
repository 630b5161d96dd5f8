// The bridge's own driver, for while no trajectory stage gives a path. It finishes or calls off a
// lane change, and then keeps its lane and its distance.
#pragma once

#include "lookout.h"
#include "motion.h"

#define KEEPER_REASON "no path from trajectory, so the bridge is keeping the lane and the distance"

void keeper_plan(const World *world, const Telemetry *telemetry, const Lookout *lookout,
                 Path *path);
