// Whether a lane change can be finished if the cars ahead brake to a stop. A car that has to stand
// halfway is across the line, and in the way of two lanes.
#pragma once

#include "candidate.h"

// For beginning a change: they all brake hard from now on, and we may steer sharply.
bool way_out_is_sure(const Obstacles *obstacles, Aim aim);

// Changes the aim's pace, if need be, to one that will do if those that are braking go on braking.
// If none will, returns false and leaves the least harmful: steering takes grip from the brakes.
bool way_out_pace(const Obstacles *obstacles, Aim *aim);
