// The whole planner in this process: the bridge's drive and the three stages, with no bus between.
// This header is for our own tools, and is not installed. Others use api/include/overtake.h.
#pragma once

#include "drive.h"
#include "lineup.h"

// Lets stages run elsewhere. It is called for each stage in turn, and returns false to leave that
// one to the lineup. Otherwise it fills in `out` and the stage's part of the cycle.
typedef bool StandIn(void *context, StageId stage, const Inputs *inputs, void *out, Cycle *cycle);

typedef struct {
    Lineup lineup;
    StandIn *stand_in; // or NULL
    void *context;
    Drive drive;
    Prediction prediction;
    Behaviour behaviour;
    Path path;
    Cycle cycle;     // of the last frame
    Error rejection; // why its path was not used, if it was not
    Prediction earlier;
    bool keeps_telemetry; // as the stages saw it, before their path changed the drive's
    Telemetry telemetry;
} Planner;

// The planner must be all zeros. The world must outlive it, and it owns nothing to free.
void planner_init(Planner *planner, const World *world, Point map_origin, const Lineup *lineup);

// The same on the heap, for a program that may end if memory runs out. Free it with free().
Planner *planner_new(const World *world, const Map *map, const Lineup *lineup);

// Leaves the reply in `drive.route`, unless the outcome is TAKEOVER_OTHER_ROAD.
TakeoverOutcome planner_answer(Planner *planner, const Frame *frame);
