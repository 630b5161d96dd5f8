// A simulation and the planner in one process.
#pragma once

#include "planner.h"
#include "simulation.h"

// One frame, its reply, and the ticks until the next. `frame` is only room to work in.
bool lockstep_cycle(Simulation *simulation, Planner *planner, Frame *frame, Error *error);
