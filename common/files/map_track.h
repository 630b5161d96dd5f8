// Lays the lanes on a track: a centre line with a width to either side.
#pragma once

#include "map_table.h"
#include "settings.h"

// The lanes' left edge. Free its rows.
MapTable map_track_edge(const MapTable *track, const Settings *settings);
