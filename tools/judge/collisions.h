// Watches each other car: how near it comes, and each time that it touches ours.
#pragma once

#include "scorecard.h"
#include "trail.h"
#include "vehicle.h"

typedef struct {
    bool touching;
    int touched; // the tick at which it last did; 0 if never
    bool ours;   // that collision was of our making
    Trail trail;
} Neighbour;

// It is large, and only the part that is in use is ever written.
typedef struct {
    Trail ours;
    int count;
    Neighbour others[MAX_CARS];
} Collisions;

void collisions_init(Collisions *collisions, const Highway *highway);

// Call it after each tick. Lowers the card's least gap and time to collision.
void collisions_watch(Collisions *collisions, const Highway *highway, Scorecard *card);

// Whether a collision with this car begins at this tick. If so, fills in what is particular to it.
bool collisions_find(Collisions *collisions, const Highway *highway, int car, int tick,
                     Incident *incident);
