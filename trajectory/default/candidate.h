// One way to drive the next five seconds.
#pragma once

#include "envelope.h"
#include "obstacles.h"

typedef enum {
    EFFORT_NORMAL,
    EFFORT_BRAKE, // as hard as possible
    EFFORT_DASH,  // get ahead of whatever is not yet in our way
} Effort;

// Beside STEER_PACE: four metres take 3.3 s and 2.7 s.
#define BRISK_PACE 6.5
#define SHARP_PACE 12.0

typedef struct {
    int lane;
    double d;
    double speed;
    double pace; // see steer_plan
    Effort effort;
} Aim;

// How a candidate and an obstacle come to share a lane.
typedef struct {
    const Obstacle *obstacle;
    int step;   // the first at which they do
    bool ahead; // it is then ahead of us
    bool parts; // they end up side by side
} Meeting;

typedef struct {
    Aim aim;
    double wary_speed;   // for passing a queue from which a car may pull out
    bool brakes_at_once; // it begins with all the braking jerk that is left
    int meeting_count;
    Meeting meetings[MAX_OBSTACLES];
    Motion motion[STEPS + 1];
    double s[STEPS + 1]; // in the obstacles' terms
    double judged_d[STEPS + 1];
    double jerk[STEPS];
    double peak_accel, peak_jerk; // in the x-y plane
} Candidate;

// Side by side, cars count as sharing a lane when their boxes are nearer than this.
#define SIDE_ROOM 0.25

void candidate_roll_out(Candidate *candidate, const Obstacles *obstacles, Aim aim);

// Adds its first `steps` to the path, tick by tick.
void candidate_write(const Candidate *candidate, const Road *road, int steps, Path *path);
