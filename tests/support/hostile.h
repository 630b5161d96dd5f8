// Stages that do their worst, for the shield to be tried against.
#pragma once

#include "finding.h"
#include "lineup.h"

// Our planner with a prediction that reports no cars; and with a trajectory that steers and works
// the pedals at random, as wildly as the guard lets it.
Lineup hostile_blind(void);
Lineup hostile_random(void);

// Drives one episode of a hunt. Returns whether it ended in a collision of our making.
bool hostile_collides(Lineup lineup, bool shield, int seed, int episode, Finding *finding);
