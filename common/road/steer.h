// A sideways move: d as a quintic of the distance driven, so that it works at any speed and the
// car never slides sideways at rest.
#pragma once

#include "messages.h"

// Below this speed a move keeps its shape and takes longer, as a real car's would.
#define STEER_CRAWL_SPEED 3.5
// The jerk with which an unhurried move begins and ends. Four metres then take 4.2 s.
#define GENTLE_STEERING 3.2

typedef struct {
    double terms[6];
    double length;
    double target;
    double speed; // that it was shaped for
} Steer;

// The move that minimises squared jerk plus sharpness^2 for each second that it takes. Planning
// again from any point along it gives the same move, so no stage has to remember when it began.
Steer steer_plan(const Motion *from, double target, double sharpness);

static inline double steer_d(const Steer *steer, double x) {
    const double *k = steer->terms;
    return x >= steer->length ? steer->target
                              : k[0] + x * (k[1] + x * (k[2] + x * (k[3] + x * (k[4] + x * k[5]))));
}

// Sets the motion's d, slope and curve to those at distance x.
void steer_apply(const Steer *steer, double x, Motion *motion);

// The third derivative of d.
double steer_twist(const Steer *steer, double x);
