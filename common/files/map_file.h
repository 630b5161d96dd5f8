// Makes a Map from a file of waypoints. docs/maps.md says what it accepts.
#pragma once

#include "world.h"

enum { MAX_MAP_BYTES = 64 << 20 };

// Fills in the map for the settings in `config`, and builds the world from both. A NULL path gives
// the built-in loop, and a built-in map's name gives that map. With `warn`, whatever is odd but
// usable is logged.
bool map_file_load(const char *path, bool warn, Config *config, World *world, Error *error);

// The same for text from text_file_decode.
bool map_file_load_text(const char *text, const char *name, bool warn, Config *config, World *world,
                        Error *error);

// Gives the map alone, for the default lanes, without checking that they can be driven.
bool map_file_parse(const char *text, bool warn, Map *map, Error *error);
