// Where in a lane to drive.
#pragma once

#include "obstacles.h"

// The place is chosen for this long. Later frames will choose again.
enum { PLACED_STEPS = 25 };

// The lane's centre, or as far from it as gives room to the cars beside us.
double lane_position_choose(const Obstacles *obstacles, int lane);
