// Does runs side by side, each in a process of its own, so that a strategy that crashes is named
// instead of taking the command with it.
#pragma once

#include <stddef.h>

#include "flags.h"

typedef struct {
    int jobs;    // at a time
    size_t size; // of an outcome, which starts as zeros
    // In the new process.
    bool (*run)(void *context, int index, void *outcome, Error *error);
    // Back in ours. `failure` is NULL if the run succeeded.
    bool (*take)(void *context, void *outcome, const Error *failure, Error *error);
    void *context;
} Work;

// Adds --jobs, and sets its default.
void pool_add_flag(Flags *flags, int *jobs);

// Stops at a signal, or when `take` fails.
bool pool_run(const Work *work, const int *indices, int count, Error *error);
