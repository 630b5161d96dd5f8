// What the classic strategies share: they keep the whole last path, and add to its end.
#pragma once

#include "path.h"

// A position with its first two derivatives by time.
typedef struct {
    double at, rate, accel;
} State;

typedef struct {
    const Inputs *inputs;
    Option option; // behaviour's first; without one, keeping the lane behind the car ahead
    double time;   // from now to the end of the path
    double s;
    State along;  // metres along the lane, from there
    State across; // d
    double target_d;
    double target_speed; // no more than the road allows
} Extension;

// Begins the path with the last plan, and describes its end.
Extension extension_begin(const Inputs *inputs, Path *path);

// The fewest points that may be left, given the method's own figure and the simulator's lag.
int extension_least_points(const Inputs *inputs, int wanted);

// The nearest car ahead in the lane that we are making for, or NULL.
const Track *extension_leader(const Inputs *inputs, const Prediction *prediction, int lane);

// The least-jerk way from one state to another.
typedef struct {
    double terms[6];
    double duration;
} Quintic;

Quintic quintic_between(State from, State to, double duration);

// Past its end it carries on at its last speed.
State quintic_at(const Quintic *quintic, double time);

// Changes speed towards the target for a second, by no more than a car can.
Quintic extension_ramp(const Extension *end, double target_speed);

void extension_add(const Extension *end, const Quintic *along, const Quintic *across, int points,
                   Path *path);
