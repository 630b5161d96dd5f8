// The futures of nearby cars, sampled at the rollouts' own times. Time and distance count from
// where our committed points end.
#pragma once

#include "stage.h"

#define STEP 0.1
#define PLAIN_BRAKE 1.0 // less than this may be noise
enum { STEPS = 50, MAX_OBSTACLES = 48 };

// One future of one car.
typedef struct {
    int id;
    int lane; // that it is bound for
    double weight;
    double cruise;
    double lean;  // how far it is to the right of its own lane's centre
    double askew; // by which a corner may stick out, unseen
    bool likely;  // enough to slow down for
    float s[STEPS + 1], d[STEPS + 1], speed[STEPS + 1];
} Obstacle;

typedef struct {
    const World *world;
    const Telemetry *telemetry;
    double scale;   // metres for each unit of s, where we are
    double latency; // from a car's first braking until our path can answer it
    int count;
    Obstacle at[MAX_OBSTACLES];
} Obstacles;

static inline double obstacle_brake(const Obstacle *obstacle, int step) {
    return greater((obstacle->speed[step] - obstacle->speed[step + 1]) / STEP, 0);
}

void obstacles_init(Obstacles *obstacles, const Inputs *inputs, const Prediction *prediction);
