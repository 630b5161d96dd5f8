// A driver who does as it is told, as far as traffic_rules.h allows, and takes no further care.
#pragma once

#include "vehicle.h"

// The least and the most d of a box.
typedef struct {
    double left, right;
} Span;

// Who is in which lane.
typedef struct {
    Span of[MAX_CARS];
    int our_ticks[MAX_LANES]; // for which our box has been touching each
} Occupancy;

void occupancy_init(Occupancy *occupancy, const Highway *highway);

// Call it in each tick, after our car has moved and before the others do.
void occupancy_tick(Occupancy *occupancy, const Highway *highway);

typedef struct {
    double s, d;
    double breach; // the share by which it may go over each limit, and fall short of each gap
} LawfulDriver;

typedef struct {
    double accel;
    double d, sideways_speed;
} Intent;

// One tick of the car with this index. It moves sideways without turning.
void lawful_drive(LawfulDriver *driver, Occupancy *occupancy, Highway *highway, int index,
                  Intent intent);
