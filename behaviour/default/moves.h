// The moves that the search strings together, and what each costs.
//
// A cost is in metres: the distance lost against cruising, with later losses counting for less
// since the forecast is less sure of them, plus a price for each lane change.
#pragma once

#include "forecast.h"

typedef struct {
    const World *world;
    const Settings *settings;
    const Tuning *tuning;
    double cruise;
    double weight[FORECAST_STEPS];
    Queue queues[MAX_LANES];
} Scene;

// Our car at one step.
typedef struct {
    int step, lane;
    int slot; // our leader's index in the lane's queue
    double s, speed, cost;
} Node;

void scene_init(Scene *scene, const Inputs *inputs);

// Our leader, or NULL.
const Forecast *scene_leader(const Scene *scene, const Node *node);

// One step in the lane, at no more than `top_speed`.
void move_on(const Scene *scene, Node *node, double top_speed);

// Changes to a neighbouring lane. If a car is in the way, returns it and leaves the node as it is.
const Forecast *move_over(const Scene *scene, Node *node, int lane);

// Drops back until the change is possible, and makes it. Gives the speed to slow to.
bool move_back_and_over(const Scene *scene, Node *node, int lane, const Forecast *in_the_way,
                        double *speed);
