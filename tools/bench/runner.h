// Gets a bench's results: by driving its runs, or from the files of shards.
#pragma once

#include "run_list.h"

typedef struct {
    int jobs;
    const char *shard, *out; // or NULL
} RunnerOptions;

// Stops at the first error or at a signal, and leaves the results that there are.
bool runner_drive(const RunList *run_list, const RunnerOptions *options, Results *results,
                  Error *error);

bool runner_merge(char *const *paths, int count, Results *results, Error *error);
