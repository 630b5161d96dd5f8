// How the simulator moves our car along the points that a planner sends.
#pragma once

#include "protocol.h"
#include "vehicle.h"

typedef struct {
    int next; // the first point not yet driven
    WirePath path;
} Controller;

// What the simulator makes of a number on its way in, and on its way out.
double controller_round_in(double value);
double controller_round_out(double value);

// Takes a reply, and drops the points that it judges the car to have passed.
void controller_accept(Controller *controller, const Vehicle *car, const Point *points, int count);

void controller_tick(Controller *controller, Vehicle *car);
