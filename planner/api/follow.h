// Makes a car that follows its path roughly, and at any time step, look like the simulator's.
#pragma once

#include "drive.h"

// Turns the frame back to the last whole tick of `elapsed`, with the car on the drive's route, and
// returns the time that is left over. A car that has strayed is left as it is, with no path.
double follow_route(const Drive *drive, double elapsed, Frame *frame);
