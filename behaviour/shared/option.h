// Writing the options that a behaviour strategy sends.
#pragma once

#include "stage.h"

// Adds an option, whose action is "keep", "left" or "right" as seen from the car's present lane.
// Once there are MAX_OPTIONS, it takes the place of the last.
Option *option_add(Behaviour *out, const Inputs *inputs, int lane, double speed, const char *format,
                   ...) PRINTF_LIKE(5);

// Cheapest first; equals keep their order.
void options_sort(Behaviour *out);
