// Whether a lane change can be finished if the cars ahead brake to a stop. A car that has to stand
// halfway is across the line, and in the way of two lanes.
#pragma once

#include "candidate.h"

// For beginning a change: they all brake hard from now on, and we may steer sharply.
bool finishing_is_sure(const Obstacles *obstacles, Aim aim);

// The mildest pace, from the aim's own upward, that will do if those that are braking go on
// braking. 0 if none will.
double finishing_pace(const Obstacles *obstacles, Aim aim);
