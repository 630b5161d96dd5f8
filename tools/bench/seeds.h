// The seeds of a bench.
#pragma once

#include "text.h"

// Starts as {0}.
typedef struct {
    int count;
    int *at;
} Seeds;

// Reads a list of seeds and ranges. With `may_count`, one number alone is a count, from seed 1.
bool seeds_read(const char *text, bool may_count, Seeds *seeds, Error *error);

// Appends the first seed and the length of each unbroken series.
void seeds_describe(const Seeds *seeds, Buffer *out);
