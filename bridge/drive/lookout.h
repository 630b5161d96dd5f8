// The bridge's own view of the traffic: just enough to keep clear of it when no stage is steering.
#pragma once

#include "tracks.h"

typedef struct {
    int id;
    double s, d, speed, brake, d_rate;
    double reach, side_reach; // between its centre and ours, when the bumpers or the sides touch
} Sighting;

// Where it will be if it goes on braking, and drifts for a moment more.
Sighting sighting_after(const Sighting *car, double time);

typedef struct {
    int tick;
    int count;
    Sighting cars[MAX_CARS + MAX_LANES];
} Lookout;

// Notes the cars and the lanes' ends ahead, and from the last call how hard each is braking.
void lookout_update(Lookout *lookout, const World *world, const Telemetry *telemetry);

// Whether a car at that place, `time` from now, has run into one of them or off the road's end.
bool lookout_warns(const Lookout *lookout, const World *world, Frenet place, double time);
