// Maps in latitude and longitude.
#pragma once

#include "map_table.h"

// Puts a table of degrees into metres east and north of a point on its road. Refuses degrees that
// no header names, since their order cannot be told. The table must have rows.
bool map_degrees_project(MapTable *table, Error *error);
