// Says where the lanes do not fit a map, and which lanes would.
#pragma once

#include "map_table.h"
#include "messages.h"

// If a bend is why road_new refused the map, puts its line, its cause and a remedy in `error`.
bool map_lanes_explain(const MapTable *table, const Config *config, Error *error);

// Warns if the lanes are anywhere wider than a track.
void map_lanes_check_track(MapTable *table, const Settings *settings);
