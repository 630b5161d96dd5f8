// Every run of a bench, in a fixed order: by planner, then by course, then by seed.
#pragma once

#include "arg_list.h"
#include "client.h"
#include "lineup_flags.h"
#include "result.h"
#include "setup.h"

// Not a planner of ours, but it can be named beside the presets.
#define SUMO_DRIVER "sumo"

enum { MAX_PLANNERS = 16, MAX_RUNS = 200000 };

typedef struct {
    const char *seeds;
    ClientOptions remote; // its url is NULL for our own planner, in this process
    LineupOptions lineup; // its preset may be a list, or "all"
    CourseOptions course; // and so may its scenario
    SetupOptions setup;
    ArgList shared; // the flags that every run's command repeats
} RunListOptions;

typedef struct {
    char name[REASON_SIZE];
    char preset[NAME_SIZE];
    Lineup lineup;
} Entrant;

typedef struct {
    char name[COURSE_NAME_SIZE];
    char *scenario; // as the user named it, or NULL
    Course course;
    Setup *own; // if the scenario has a road of its own
} Leg;

typedef struct {
    const RunListOptions *options;
    const Setup *setup;
    int first_seed, seed_count;
    int entrant_count;
    Entrant entrants[MAX_PLANNERS];
    int leg_count;
    Leg *legs;
    int run_count;
} RunList;

bool run_list_init(RunList *run_list, const RunListOptions *options, const Setup *setup,
                   Error *error);
void run_list_free(RunList *run_list);

// Warns of those of the bench's flags that none of these runs has a use for.
void run_list_warn_of_flags(const RunList *run_list, const Flags *flags);

// Adds the words after `overtake` that repeat a run.
void run_list_command(const RunList *run_list, int index, ArgList *words);

// After a failure, the card has a verdict only if some of the run was driven.
bool run_list_run(const RunList *run_list, int index, Result *result, Error *error);

// Differs between benches whose results must not be mixed.
void run_list_fingerprint(const RunList *run_list, char fingerprint[NAME_SIZE]);
