// What a bench prints.
#pragma once

#include "result.h"

typedef struct {
    bool json, csv;
    bool no_timing; // leaves out all that differs from one machine or day to the next
} ReportOptions;

// The results must be in the run list's order. `stopped` is why the bench ended early, or NULL.
// Returns whether all of them are clean.
bool report_print(const Results *results, const ReportOptions *options, const char *stopped);
