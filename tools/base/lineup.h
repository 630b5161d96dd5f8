// A choice of one strategy for each stage, and the presets that name such choices.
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

void lineup_add_flags(Flags *flags, LineupOptions *options);
bool lineup_choose(const LineupOptions *options, Lineup *lineup, Error *error);

// Marks the stages in a list with commas between, which may be NULL.
bool stage_list_parse(const char *list, bool listed[STAGE_COUNT], Error *error);

int command_strategies(int argc, char **argv);
