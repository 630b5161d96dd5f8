// Makes a Map from a file of waypoints. docs/maps.md says what it accepts.
#pragma once

#include "messages.h"

enum { MAX_MAP_BYTES = 64 << 20 };

// A NULL path gives the built-in loop. With `warn`, whatever is odd but usable is logged.
bool map_file_read(const char *path, bool warn, Map *map, Error *error);

// The same for text from text_file_decode, which it changes. `map->name` must be set.
bool map_file_parse(char *text, bool warn, Map *map, Error *error);
