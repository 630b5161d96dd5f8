#include "prediction.h"

// To add a strategy, put its function in a file of this folder and add a row here.
// clang-format off
#define STRATEGIES(ROW) \
    ROW("default", predict_default, "tracks each car, and weighs keeping its lane against moving left or right") \
    ROW("constant-velocity", predict_constant_velocity, "each car keeps its speed along and across the road")

#define DECLARE(name, function, summary) PredictionStrategy function;
#define ENTRY(name, function, summary) {name, summary, .predict = (function)},
// clang-format on

STRATEGIES(DECLARE)
static const Strategy TABLE[] = {STRATEGIES(ENTRY)};
const Stage PREDICTION_STAGE = {STAGE_PREDICTION, TABLE, COUNT_OF(TABLE)};
