// A user's programs as stages of the in-process planner. They see a bus like the bridge's.
#pragma once

#include "planner.h"

typedef struct Guests Guests;

// Starts each command that is not NULL, and waits for it to join. From here on, all that this
// process and they write to standard error is kept for guests_stop.
Guests *guests_start(const char *const commands[STAGE_COUNT], const Config *config, double timeout,
                     Planner *planner);

// Fails once one of them has ended, or has not answered within the timeout.
bool guests_check(const Guests *guests, Error *error);

// Stops them, and gives the end of what they wrote.
void guests_stop(Guests *guests, char *log, size_t size);
