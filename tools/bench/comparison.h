// Whether one planner is better than another, from runs on the same seeds.
#pragma once

#include "result.h"

// A mean, and the half-width of its 95% confidence interval by Student's t.
typedef struct {
    double mean, margin;
} Estimate;

Estimate estimate_of(const double *values, int count);

typedef struct {
    int pairs;
    Estimate speed_gain_mph;
    int cleaner, less_clean; // the pairs in which only its own run, or only the other, was clean
} Evidence;

typedef struct {
    char verdict[NAME_SIZE]; // "better", "worse", "not yet known" or "the same"
    char because[REASON_SIZE];
    int runs_needed; // roughly, to tell; 0 if it is known already, or there is no saying
} Comparison;

// Clean runs count before speed.
Comparison comparison_verdict(const Evidence *evidence);

// Puts the indices of the pairs that differ most into `found`, and returns how many there are.
int comparison_widest(Result *const *results, Result *const *baseline, int count, int *found,
                      int most);
