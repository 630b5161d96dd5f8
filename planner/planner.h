// The whole planner in this process: the bridge's drive and the three stages, with no bus between.
// This header is for our own tools, and is not installed. Others use api/include/overtake.h.
#pragma once

#include "drive.h"
#include "lineup.h"

typedef struct {
    Lineup lineup;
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
