// The ways to drive that are weighed in a frame: a lane, how sharply to steer, and what to do with
// the pedals.
#pragma once

#include "candidate.h"

enum { PACES = 3, MOST_WAYS = 3 * PACES * EFFORTS };

typedef struct {
    int option; // behaviour's index, or -1
    int lane, pace;
    Effort effort;
    double speed;
    bool can_turn_back; // a lane change that has hardly left the old lane
    bool begins;        // a lane change that is not yet under way
    double reluctance;  // the cost of its lost progress and comfort, whatever the traffic does
} Way;

// Lists them, least reluctance first, and returns how many there are.
int ways_list(const Inputs *inputs, const Behaviour *behaviour, Way ways[MOST_WAYS]);

Aim way_aim(const Way *way, const Obstacles *expected);
