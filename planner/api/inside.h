// What our Python package needs of a planner besides overtake.h. libovertake does not export it.
#pragma once

#include "overtake.h"
#include "planner.h"

Planner *inside_core(overtake_planner *planner);

// The scene's yaw is in degrees and its speed in mph, which are then the bridge's to the last bit.
// `s` and `d` are the simulator's, by which one that is on another road is refused.
const overtake_plan *inside_wire_step(overtake_planner *planner, const overtake_scene *scene,
                                      double s, double d, overtake_error *error);
