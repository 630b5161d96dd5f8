// Judges a candidate against the limits, the lane rules and the other cars' futures.
#pragma once

#include "candidate.h"

typedef struct {
    const char *fault; // the worst thing wrong with it, or NULL
    int car;           // the id of the car concerned, or -1
    double harm;       // for choosing among candidates that all have a fault
    bool contact;      // it is expected to touch a car
} Assessment;

// A lane change that we are `choosing` to begin must also leave good gaps, whatever others do.
Assessment assess(const Candidate *candidate, const Obstacles *obstacles, bool choosing);
