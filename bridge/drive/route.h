// Everything that the car has been told to drive: a stage's plan, then a tail that stops it.
#pragma once

#include "motion.h"
#include "world.h"

// The longest plan, and a gentle stop from the highest speed limit.
enum { MAX_ROUTE = MAX_PATH + 600 };

// The tail's braking, gentlest first.
enum { TAIL_GENTLE, TAIL_FIRM, TAIL_FULL, TAIL_KINDS };

typedef struct {
    double longest_step; // that the speed limit allows
    int horizon;         // a tail is written only this far, since a reply holds no more
    int count;
    int planned;           // how many of the points came from a stage
    Point at[MAX_ROUTE];   // at full precision; at[0] is driven next
    Point sent[MAX_ROUTE]; // as the simulator has them
} Route;

// Rounds the point for the wire.
void route_add(Route *route, Point point);

void route_drop(Route *route, int count);

// Repeats the last point until there are `count`.
void route_pad(Route *route, int count);

// The motion at point `index`, which has a point on each side.
Motion route_motion(const Route *route, const Road *road, int index, double near_s);

// A car that is about to stop in the lane, and one step of that stop.
Mover route_stopper(const World *world, Motion motion, int lane);
void route_stop_step(Mover *stopper, const Road *road, int tail, double dt);

// Keeps the first `keep` points, at the last of which the car has `motion`, and adds a stop in
// the lane.
void route_end_in_lane(Route *route, const World *world, int keep, Motion motion, int lane,
                       int tail);

// Adds a stop along a straight line, for a car that no lane is any use to.
void route_end_straight(Route *route, Point heading, double speed);
