// Reads the rows of numbers in a map file.
#pragma once

#include "map_table.h"

enum { MAX_MAP_ROWS = 1000000 };
#define LARGEST_IN_MAP 1e8

// Gives `table` a row for each waypoint. Free its rows whatever the outcome.
bool map_rows_parse(const char *text, MapTable *table, Error *error);
