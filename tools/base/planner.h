// The whole planner in this process: the bridge's drive and the three stages, with no bus between.
#pragma once

#include "drive.h"
#include "lineup.h"
#include "setup.h"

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

// The setup must outlive it. Free it with free().
Planner *planner_new(const Setup *setup, const Lineup *lineup);

// Leaves the reply in `drive.route`, unless the outcome is TAKEOVER_OTHER_ROAD.
TakeoverOutcome planner_answer(Planner *planner, const Frame *frame);
