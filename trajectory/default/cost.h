// What is wrong with a candidate, as one cost.
#pragma once

#include "candidate.h"

typedef struct {
    double total;
    const char *fault; // the dearest thing that breaks a limit or would be a collision, or NULL
    int car;           // the id of the vehicle concerned, or -1
    double of_fault;
} Cost;

// Adds the limits that it breaks, and the harm of coming near each future.
void cost_add_harm(Cost *cost, const Candidate *candidate, const Obstacles *obstacles);
