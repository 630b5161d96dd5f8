// How fast traffic may go, on a road that has tight bends or an end. Udacity's has neither.
#pragma once

#include "chords.h"

// For each waypoint, the speed from which all that lies ahead can be met in comfort; INFINITY where
// nothing does. Free it with free().
double *bends_measure(const Chords *marks, const Settings *settings);

// The same, this far before a waypoint.
double bends_speed(const Chords *marks, const double *speeds, int waypoint, double distance);
