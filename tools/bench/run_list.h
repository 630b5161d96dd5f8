// Every run of a bench, in a fixed order: by planner, then by course, then by seed.
#pragma once

#include "client.h"
#include "entrants.h"
#include "result.h"

enum { MAX_RUNS = 200000 };

typedef struct {
    const char *seeds;
    ClientOptions remote; // its url is NULL for our own planner, in this process
    EntrantOptions entrants;
    CourseOptions course; // its scenario may be a list, or "all"
    ArgList shared;       // the flags that every run's command repeats
} RunListOptions;

typedef struct {
    char name[COURSE_NAME_SIZE];
    char *scenario;    // as the user named it, or NULL
    const char *place; // or NULL
    bool has_road;     // of its own
} Leg;

// One entrant on one leg.
typedef struct {
    const Entrant *entrant;
    const Leg *leg;
    Course course;
    Setup *setup;
    bool owns_setup;
} Heat;

typedef struct {
    const RunListOptions *options;
    int first_seed, seed_count;
    Entrants entrants;
    int leg_count;
    Leg *legs;
    Setup *setup; // the first entrant's
    int heat_count;
    Heat *heats;
    int run_count;
} RunList;

bool run_list_init(RunList *run_list, const RunListOptions *options, Error *error);
void run_list_free(RunList *run_list);

// Warns of those of the bench's flags that none of these runs has a use for.
void run_list_warn_of_flags(const RunList *run_list, const Flags *flags);

static inline const Heat *run_list_heat(const RunList *run_list, int index) {
    return &run_list->heats[index / run_list->seed_count];
}

static inline int run_list_seed(const RunList *run_list, int index) {
    return run_list->first_seed + index % run_list->seed_count;
}

// Adds the words after `overtake` that repeat a run.
void run_list_command(const RunList *run_list, int index, ArgList *words);

// Differs between benches whose results must not be mixed.
void run_list_fingerprint(const RunList *run_list, char fingerprint[NAME_SIZE]);
