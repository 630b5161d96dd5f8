// The other cars at each tick, from frames that show them only every few ticks.
#pragma once

#include "protocol.h"
#include "vehicle.h"

typedef struct {
    bool seen, sliding;
    Car car;
} Slot;

// Each car has the slot of its id, as far as it can, so that the judge can follow it. Starts as
// {0}.
typedef struct {
    int count;
    Slot before[MAX_CARS], now[MAX_CARS];
    int ticks; // between the two
} Sightings;

void sightings_add(Sightings *sightings, const Telemetry *telemetry, const FrameNotes *notes);

// Puts the highway's cars where they were this many ticks before the last frame.
void sightings_place(const Sightings *sightings, int ticks_ago, Highway *highway);
