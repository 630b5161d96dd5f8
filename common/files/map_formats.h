// Maps that are not tables: reads GPX and GeoJSON, and knows other formats by sight. It only picks
// the points out of the text, since the Python package's library may link no parser.
#pragma once

#include "map_table.h"

// Gives `table` a row for each waypoint, from text in any format that we read. Free its rows
// whatever the outcome.
bool map_formats_parse(const char *text, MapTable *table, Error *error);
