// A stage is a table of strategies, and a strategy is a pure function from messages to a message.
// It has no socket, clock or memory of its own, so it can be restarted, swapped or replayed at
// any frame.
#pragma once

#include "world.h"

typedef struct {
    const World *world;
    const Telemetry *telemetry;
    // For the prediction stage, the last one of this drive. NULL if there is none; for trajectory
    // also if that stage is away. Behaviour always has one.
    const Prediction *prediction;
    const Behaviour *behaviour; // for trajectory only; NULL if that stage is away
} Inputs;

// Each fills in everything but the header.
typedef void PredictionStrategy(const Inputs *inputs, Prediction *out);
typedef void BehaviourStrategy(const Inputs *inputs, Behaviour *out);
typedef void TrajectoryStrategy(const Inputs *inputs, Path *out);

typedef struct {
    const char *name;
    const char *summary;
    union {
        PredictionStrategy *predict;
        BehaviourStrategy *decide;
        TrajectoryStrategy *plan;
    };
} Strategy;

typedef struct {
    StageId id;
    const Strategy *strategies; // the first is the default
    int count;
} Stage;

// NULL asks for the default. A wrong name gets an error that lists the right ones.
const Strategy *stage_strategy(const Stage *stage, const char *name, Error *error);

// `out` is the struct of the stage's topic.
void stage_run(const Stage *stage, const Strategy *strategy, const Inputs *inputs, void *out);

// The environment variable that names each stage's strategy.
extern const char *const STAGE_VARIABLES[STAGE_COUNT];
