// A bench's results, summed up for its reports.
#pragma once

#include "summary.h"

typedef struct {
    const Results *results;
    Result **baseline; // for each result, the first planner's on that course and seed, or NULL
    Buffer rows;       // of Summary: one for each planner and course
    Buffer totals;     // and one for each planner
    bool timing;
} Table;

Table table_of(const Results *results, bool timing);
void table_free(Table *table);

const Summary *table_rows(const Buffer *rows, int *count);

// The end of the planner's results that begin at `first`.
int table_planner_end(const Table *table, int first);

// `stopped` is why the bench ended early, or NULL.
void table_print_text(const Table *table, const char *stopped);
