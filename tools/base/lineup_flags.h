// Naming strategies and stages on the command line.
#pragma once

#include "lineup.h"

void lineup_add_flags(Flags *flags, LineupOptions *options);

// Marks the stages in a list with commas between, which may be NULL.
bool stage_list_parse(const char *list, bool listed[STAGE_COUNT], Error *error);

int command_strategies(int argc, char **argv);
