// What the car can do along its path once the bend and the steering have had their share of the
// limits on acceleration and jerk in the x-y plane.
#pragma once

#include "motion.h"

// The judge's limits are 10. The rest is left for the simulator's rounding.
#define ACCEL_BUDGET 9.1
#define JERK_BUDGET 9.0

typedef struct {
    double across_accel, across_jerk; // what turning takes
    double along_jerk;                // and what it adds along the path
    double most_accel, most_jerk;     // what is left, either way
    double stop_brake, stop_jerk;     // what a full stop from here can count on
} Envelope;

// Blunts the start of a sideways move that would take too much jerk.
void envelope_limit_steering(Mover *mover, const Shape *shape);

Envelope envelope_at(const Mover *mover, const Shape *shape);

// How far the car goes if it starts a full stop now.
double envelope_stop_distance(const Envelope *envelope, double speed, double accel);
