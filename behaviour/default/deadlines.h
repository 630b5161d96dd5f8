// The places by which we must be in some lane: goals, and the ends of lanes.
#pragma once

#include "stage.h"

enum { MOST_DEADLINES = 6 };

typedef struct {
    double s;
    const Stretch *goal;    // NULL at the end of a lane
    int changes[MAX_LANES]; // that are still to be made, from each lane
} Deadline;

typedef struct {
    int count;
    Deadline at[MOST_DEADLINES]; // the nearest first
} Deadlines;

void deadlines_find(const Inputs *inputs, const Layout *near, Deadlines *deadlines);

// The lane changes that are still to be made, each weighed from 0 to 1 by how soon it is due.
double deadlines_lateness(const Deadlines *deadlines, const World *world, int lane, double s);

// The speed that leaves time for the changes that a goal still needs.
double deadlines_speed(const Deadlines *deadlines, const World *world, int lane, double s);

// The goal that a car in this lane misses between the two places, or NULL.
const Stretch *deadlines_missed(const Deadlines *deadlines, int lane, double from, double to);
