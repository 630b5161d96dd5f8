// Does a bench's runs side by side, each in a process of its own, so that a strategy that crashes
// is named instead of taking the bench with it.
#pragma once

#include "run_list.h"
#include "shard_file.h"

// Does those runs of the shard that have no result yet. Adds each to `file`, unless that is NULL.
// Stops at the first error or at a signal, and leaves the results that there are.
bool pool_run(const RunList *run_list, Shard shard, int jobs, Results *results, FILE *file,
              Error *error);
