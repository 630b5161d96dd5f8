// The longitudinal controller. Each concern asks for a jerk, and the lowest wins.
#pragma once

#include "candidate.h"

// One step of a rollout.
typedef struct {
    const World *world;
    const Obstacles *obstacles;
    const Candidate *candidate; // filled in up to this step
    int step;
    const Motion *motion;
    const Steer *steer; // as it is intended, before any limit on its jerk
    const Shape *shape;
    const Envelope *envelope;
} Moment;

double controller_jerk(const Moment *moment);
