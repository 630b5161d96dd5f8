// Where a vehicle has lately been.
#pragma once

#include "footprint.h"

// Our centre is between lanes while it is this near a line.
#define LINE_REACH 0.8

enum { TRAIL_POSES = 256 }; // five seconds of ticks

typedef struct {
    Footprint box;
    Point velocity;
    double d; // the lines between lanes are at multiples of their width
} Pose;

// Is empty while `count` is 0.
typedef struct {
    int count;
    Pose poses[TRAIL_POSES]; // in a ring
} Trail;

// Our car and another, up to the moment at which they touch.
typedef struct {
    const Trail *ours, *its;
    double step; // seconds between poses
    double lane_width;
} Encounter;

static inline void trail_add(Trail *trail, Pose pose) {
    trail->poses[trail->count++ % TRAIL_POSES] = pose;
}

// How many steps back the trail goes.
static inline int trail_memory(const Trail *trail) {
    return (trail->count < TRAIL_POSES ? trail->count : TRAIL_POSES) - 1;
}

// Gives the oldest pose for any time before that.
static inline const Pose *trail_ago(const Trail *trail, int steps) {
    return &trail->poses[(trail->count - 1 - clamp_int(steps, 0, trail_memory(trail))) %
                         TRAIL_POSES];
}

static inline int encounter_steps(const Encounter *encounter, double seconds) {
    return (int)greater(round(seconds / encounter->step), 1);
}

static inline double pose_speed(const Pose *pose) {
    return sqrt(square(pose->velocity.x) + square(pose->velocity.y));
}

static inline int pose_lane(const Pose *pose, double lane_width) {
    return (int)floor(pose->d / lane_width);
}

// How far the box reaches into a lane; negative if it does not.
static inline double pose_depth(const Pose *pose, int lane, double lane_width) {
    return lane_width / 2 + pose->box.outline.side - fabs(pose->d - (lane + 0.5) * lane_width);
}
