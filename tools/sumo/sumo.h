// Lets SUMO move the other cars. It runs in a Python process, sumo_traffic.py, through libsumo.
#pragma once

#include "vehicle.h"

typedef struct Sumo Sumo;

typedef struct {
    const char *density;
    double lorries;   // their share of the traffic
    bool drives_ours; // SUMO's own driver moves our car too
    int seed;
} SumoOptions;

// Adds its cars to the highway.
Sumo *sumo_new(Highway *highway, const SumoOptions *options, Error *error);
void sumo_destroy(Sumo *sumo);

// Call it after our car has moved.
bool sumo_tick(Sumo *sumo, Highway *highway, Error *error);

// Of our car, as SUMO itself reports them.
int sumo_collisions(const Sumo *sumo);
