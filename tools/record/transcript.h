// A text file of the simulator's raw frames, one on a line, which is what users of other planners
// have. Driving our planner through them makes a recording like any other.
#pragma once

#include "setup.h"

// Returns the recording as an open temporary file, or -1.
int transcript_convert(const char *path, const SetupOptions *options, Error *error);
