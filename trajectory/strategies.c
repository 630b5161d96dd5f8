#include "trajectory.h"

// To add a strategy, put its function in a file of this folder and add a row here.
// clang-format off
#define STRATEGIES(ROW) \
    ROW("default", plan_default, "jerk-limited rollouts, checked against the predicted futures") \
    ROW("spline", plan_spline, "extends the path along a spline through lane anchors") \
    ROW("quintic", plan_quintic, "adds a second of minimum-jerk quintics at a time") \
    ROW("sampled-quintic", plan_sampled_quintic, "the cheapest of many quintics, after Werling et al.")

#define DECLARE(name, function, summary) TrajectoryStrategy function;
#define ENTRY(name, function, summary) {name, summary, .plan = (function)},
// clang-format on

STRATEGIES(DECLARE)
static const Strategy TABLE[] = {STRATEGIES(ENTRY)};
const Stage TRAJECTORY_STAGE = {STAGE_TRAJECTORY, TABLE, COUNT_OF(TABLE)};
