// The result of one run of a bench: one planner, one course, one seed.
#pragma once

#include "scenario_keys.h"
#include "scorecard.h"
#include "variations.h"

enum {
    COMMAND_SIZE = 1024,
    COURSE_NAME_SIZE = 192,
    LOG_LINES = 12,
    LOG_LINE_SIZE = 256,
    LOG_SIZE = LOG_LINES * LOG_LINE_SIZE
};

// One of a scenario's numbers, as it was in a run.
typedef struct {
    char name[KEY_NAME_SIZE];
    char value[NAME_SIZE];
} Parameter;

typedef struct {
    int index; // in the bench's fixed order
    char planner[REASON_SIZE];
    char course[COURSE_NAME_SIZE];
    char repeat[COMMAND_SIZE]; // the command that drives it again
    Scorecard card;
    int rejected_paths;
    int unplayed_events; // of its scenario, that were never set off
    Histogram cycles;    // the stages' compute, or a remote planner's reply times
    int log_count;       // the last lines that the user's stages wrote
    char log[LOG_LINES][LOG_LINE_SIZE];
    int varied_count, drawn_count;
    Parameter varied[MOST_VARIED];
    Parameter drawn[MOST_RANGES]; // last, since Results keeps only those that are used
} Result;

extern const Schema PARAMETER_SCHEMA;
extern const Schema RESULT_SCHEMA;

// Keeps the last lines of the text, which it changes.
void result_keep_log(Result *result, char *text);

// All of a bench's results, by index. Starts as {0}.
typedef struct {
    int count;
    Result **at; // NULL where a run is still to do
    int wanted;  // how many of them this bench set out to have; 0 until it has begun
} Results;

void results_init(Results *results, int count);
void results_put(Results *results, const Result *result);
int results_present(const Results *results);
void results_free(Results *results);
