// A failure that an episode showed.
#pragma once

#include "result.h"

enum { KIND_SIZE = 64, SCENARIO_LINES = 200, SCENARIO_LINE_SIZE = 48 };

typedef struct {
    char kind[KIND_SIZE]; // the same for findings that are alike; empty if there is none
    Incident incident;
    int line_count;
    char lines[SCENARIO_LINES][SCENARIO_LINE_SIZE]; // of its file
    int cars, events;
    bool shrunk;
    double first_breach; // before it was shrunk
    int seed;
    char command[COMMAND_SIZE]; // that repeats it, but for --scenario
} Finding;

// What a shard file has for each episode, and once more for each finding that is shrunk.
typedef struct {
    int index;
    int count; // 0 or 1
    Finding found[1];
} Outcome;

extern const Schema OUTCOME_SCHEMA;

void finding_keep_scenario(Finding *finding, const Scenario *scenario);

// Appends the text of its file.
void finding_add_scenario(const Finding *finding, Buffer *out);

bool finding_read_scenario(const Finding *finding, Scenario *scenario, Error *error);

// For a failure that is no incident of the judge's.
void finding_tell(Finding *finding, const char *kind, double time, const char *detail);
