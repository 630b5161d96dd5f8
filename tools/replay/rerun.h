// Runs the stages again on a recorded frame. The car stays on its recorded course: each frame asks
// what they would have done from there.
#pragma once

#include "frame_bundle.h"
#include "lineup.h"
#include "setup.h"

// Starts as {0}, but for its options; it is large.
typedef struct {
    const LineupOptions *lineup; // where these name none, the recorded strategy runs
    const SetupOptions *setup;   // changes to the recorded settings
    Config config;
    World world;
    int configs;
    Buffer config_bytes;
    Prediction earlier;
    Prediction prediction;
    Behaviour behaviour;
    Path path;
    Buffer bytes[STAGE_COUNT]; // each stage's message for the frame; empty if it has none
    bool ran[STAGE_COUNT];     // it is new, not the recorded one
} Rerun;

// Brings the config up to date with the bundle's.
bool rerun_prepare(Rerun *rerun, const FrameBundle *bundle, Error *error);

// A stage that was not used in the recording is not run. One whose strategy is not ours, or whose
// inputs were not recorded, keeps its recorded message.
void rerun_stage(Rerun *rerun, const FrameBundle *bundle, StageId stage);

// Of the strategy that made the stage's message.
const char *rerun_strategy_name(const Rerun *rerun, const FrameBundle *bundle, StageId stage);

// Takes a message that was made elsewhere, or none, as the stage's.
void rerun_adopt(Rerun *rerun, StageId stage, Slice bytes);

// The struct that holds the stage's message.
void *rerun_output(Rerun *rerun, StageId stage);

void rerun_free(Rerun *rerun);
