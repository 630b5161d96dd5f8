// A choice of one strategy for each stage.
#pragma once

#include "presets.h"
#include "stage.h"

extern const Stage *const STAGES[STAGE_COUNT];

// NULL where the user gave none.
typedef struct {
    const char *preset;
    const char *strategies[STAGE_COUNT]; // these win over the preset
} LineupOptions;

typedef struct {
    const Strategy *of[STAGE_COUNT];
} Lineup;

bool lineup_choose(const LineupOptions *options, Lineup *lineup, Error *error);
