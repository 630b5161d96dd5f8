#include "behaviour.h"

// To add a strategy, put its function in a file of this folder and add a row here.
// clang-format off
#define STRATEGIES(ROW) \
    ROW("default", decide_default, "searches sequences of lane changes and holding back, far ahead") \
    ROW("lane-speed", decide_lane_speed, "moves towards the fastest lane, and prefers the centre") \
    ROW("widest-gap", decide_widest_gap, "when blocked, takes the neighbouring lane with most room") \
    ROW("progress-score", decide_progress_score, "scores each lane by the distance covered in 3 s") \
    ROW("state-machine", decide_state_machine, "keeps speed, follows, and changes lane from following") \
    ROW("lane-cost", decide_lane_cost, "when blocked, costs each lane by its car ahead")

#define DECLARE(name, function, summary) BehaviourStrategy function;
#define ENTRY(name, function, summary) {name, summary, .decide = (function)},
// clang-format on

STRATEGIES(DECLARE)
static const Strategy TABLE[] = {STRATEGIES(ENTRY)};
const Stage BEHAVIOUR_STAGE = {STAGE_BEHAVIOUR, TABLE, COUNT_OF(TABLE)};
