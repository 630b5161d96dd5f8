// A shortcut through a frame's or a reply's two long lists, on which cJSON would spend more time
// than planning takes. It leaves to cJSON whatever is in the least unusual.
#pragma once

#include "protocol.h"

// Reads a number that is digits, with perhaps a minus and a point, to the same bits as strtod.
// Returns where it ends, or NULL for any other.
const char *plain_number(const char *at, const char *end, double *number);

enum { PLAIN_REST_SIZE = 32768, PLAIN_LIFTED = 1 };

// Reads the lists under the two keys into `path`. `rest` gets the text with a string of the one
// character PLAIN_LIFTED in the place of each, and nowhere else. Returns its size, or 0 if this
// cannot be done.
size_t plain_paths_lift(Slice text, const char *x_key, const char *y_key, WirePath *path,
                        char rest[PLAIN_REST_SIZE]);
