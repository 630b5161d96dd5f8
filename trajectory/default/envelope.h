// What the car can do along its path once the bend and the steering have had their share of the
// limits on acceleration and jerk in the x-y plane.
#pragma once

#include "motion.h"
#include "safety.h"

typedef struct {
    double across_accel, across_jerk; // what turning takes
    double along_jerk;                // and what it adds along the path
    double most_accel, most_jerk;     // what is left, either way
    double stop_brake, stop_jerk;     // what a full stop from here can count on
} Envelope;

// Blunts the start of a sideways move that would take too much jerk.
void envelope_limit_steering(Mover *mover, const Shape *shape);

// `brake` is the hardest that the car can, on a straight road.
Envelope envelope_at(const Mover *mover, const Shape *shape, double brake);
