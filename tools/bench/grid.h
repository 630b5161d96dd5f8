// The rows of a bench with --vary, laid out by the values that were varied.
#pragma once

#include "summary.h"

// The last value goes across and the one before it down. Each of the rest has a grid of its own.
void grid_print_all(const Summary *rows, int count);
