#include "behaviour.h"

// To add a strategy, put its function in a file of this folder and add a row here.
// clang-format off
#define STRATEGIES(ROW) \
    ROW("default", decide_default, "searches sequences of lane changes and holding back, far ahead")

#define DECLARE(name, function, summary) BehaviourStrategy function;
#define ENTRY(name, function, summary) {name, summary, .decide = (function)},
// clang-format on

STRATEGIES(DECLARE)
static const Strategy TABLE[] = {STRATEGIES(ENTRY)};
const Stage BEHAVIOUR_STAGE = {STAGE_BEHAVIOUR, TABLE, COUNT_OF(TABLE)};
