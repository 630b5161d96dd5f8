// Works the pedals. Each concern asks for a jerk, and the lowest wins.
#pragma once

#include "candidate.h"

// One step of a rollout.
typedef struct {
    const Obstacles *obstacles;
    const Candidate *candidate; // filled in up to this step
    int step;
    const Mover *mover;
    const Shape *shape;
    const Envelope *envelope;
} Moment;

double pilot_jerk(const Moment *moment);
