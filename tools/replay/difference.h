// Says where two msgpack messages differ.
#pragma once

#include "codec.h"

// Appends a line for each field that differs, such as "  path.x[7] (and 74 more): 1.5 -> 1.6".
// Returns whether there is any. Keys that only one side has do not count, as readers ignore them.
bool difference_describe(const char *name, Slice before, Slice after, Buffer *out);
