// How fast to drive for a goal that has a window of time or of speed.
#pragma once

#include "stage.h"

typedef struct {
    double now;  // the speed to make for
    double mean; // on the way there
} GoalSpeed;

// The cruising speed, unless such a goal is ahead.
GoalSpeed goal_speed_find(const Inputs *inputs, const Layout *near);
