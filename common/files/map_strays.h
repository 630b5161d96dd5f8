// Finds rows that do not belong on the road that the others describe.
#pragma once

#include "map_table.h"

// Drops, with a warning, the strays that leave no hole, and refuses those that would. A row that
// only makes a kink may be meant: it stays, with a warning, and is marked as suspect.
bool map_strays_remove(MapTable *table, Error *error);
