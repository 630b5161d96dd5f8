// Where across a lane to drive.
#pragma once

#include "obstacles.h"

typedef struct {
    double left, right;
} Span;

// The values of d that the judge will count as in the lane, over the next seconds of road.
Span placing_span(const Obstacles *obstacles, int lane);

// The lane's centre, moved away from any car that will be close alongside.
double placing_choose(const Obstacles *obstacles, int lane);
