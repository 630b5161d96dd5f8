// Lets SUMO move the other cars. It runs in a Python process, sumo_traffic.py, through libsumo.
#pragma once

#include "vehicle.h"

typedef struct Sumo Sumo;

// Adds its cars to the highway. With `drives_ours`, SUMO's own driver moves our car too.
Sumo *sumo_new(Highway *highway, const char *density, bool drives_ours, int seed, Error *error);
void sumo_destroy(Sumo *sumo);

// Call it after our car has moved.
bool sumo_tick(Sumo *sumo, Highway *highway, Error *error);

// Of our car, as SUMO itself reports them.
int sumo_collisions(const Sumo *sumo);
