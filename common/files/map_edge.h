// Turns a table's rows into a Map: the road's left edge, with its normals.
#pragma once

#include "map_table.h"
#include "messages.h"

// The rows are that edge, unless they are a track's: then it depends on the lanes.
void map_edge_lay(const MapTable *table, const Settings *settings, Map *map);

// The normal to the right, as x and y give it.
Point map_edge_normal(const MapTable *table, int row);

// Whether the file gives the row a normal that can stand for that one.
bool map_edge_normal_agrees(const MapRow *row, Point normal);
