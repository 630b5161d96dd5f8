// Lets SUMO move the other cars. It runs in a Python process, sumo_traffic.py, through libsumo.
#pragma once

#include "course.h"
#include "vehicle.h"

typedef struct Sumo Sumo;

// Adds its cars to the highway. SUMO's own driver may move our car too.
Sumo *sumo_new(Highway *highway, const Course *course, int seed, Error *error);
void sumo_destroy(Sumo *sumo);

// Call it after our car has moved.
bool sumo_tick(Sumo *sumo, Highway *highway, Error *error);

// Of our car, as SUMO itself reports them.
int sumo_collisions(const Sumo *sumo);
