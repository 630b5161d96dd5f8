// Where across the road a car may go, and how likely each way is.
#pragma once

#include "world.h"

typedef struct {
    double blocked; // from 0 to 1: how much the car ahead holds it up
    double room[2]; // from 0 to 1: how free the lanes to its left and right are
    double merging; // the chance that it moves over soon, because its lane ends
    bool may_go[2]; // whether the road lets it move left and right
} Surroundings;

// The track's `advance` must be filled in.
void futures_weigh(const World *world, const Surroundings *around, Track *track);
