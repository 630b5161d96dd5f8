// Turns a stage into a process.
#pragma once

#include "stage.h"

// The whole of a stage's program: connects to the bridge and answers until told to stop.
int stage_main(const Stage *stage, int argc, char **argv);
