// The safety rule, for the vehicles in a lane that we move into.
#pragma once

#include "cost.h"

// Where a vehicle behind may be, step by step. It speeds up until it has noticed us in front of it,
// and brakes from then on.
typedef struct {
    double s[STEPS + 1], speed[STEPS + 1];
} Pursuit;

// With `sees_us`, it need not wait for us to come into line with it.
void pursuit_of(const Candidate *candidate, const Obstacle *other, const World *world, bool sees_us,
                Pursuit *pursuit);

// Adds what the gaps in the new lane lack of the rule's. If the change `begins`, that is a fault.
void merging_add_cost(Cost *cost, const Candidate *candidate, const Obstacles *obstacles,
                      bool begins);
