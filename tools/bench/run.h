// Drives one run of a bench.
#pragma once

#include "run_list.h"

// After a failure, the card has a verdict only if the planner is to blame. Call it in a process of
// its own: with the user's stages, it takes over standard error.
bool run_drive(const RunList *run_list, int index, Result *result, Error *error);
