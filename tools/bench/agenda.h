// Every run of a bench, in a fixed order: by planner, then by course, then by seed.
#pragma once

#include "client.h"
#include "lineup.h"
#include "result.h"
#include "setup.h"
#include "words.h"

// Not a planner of ours, but it can be named beside the presets.
#define SUMO_DRIVER "sumo"

enum { MAX_PLANNERS = 16, MAX_RUNS = 200000 };

typedef struct {
    const char *seeds;
    ClientOptions remote; // its url is NULL for our own planner, in this process
    LineupOptions lineup; // its preset may be a list, or "all"
    CourseOptions course; // and so may its scenario
    Words shared;         // the flags that every run's command repeats
} AgendaOptions;

typedef struct {
    char name[REASON_SIZE];
    char preset[NAME_SIZE];
    Lineup lineup;
} Entrant;

typedef struct {
    char name[COURSE_NAME_SIZE];
    char *scenario; // as the user named it, or NULL
    Course course;
} Leg;

typedef struct {
    const AgendaOptions *options;
    const Setup *setup;
    int first_seed, seed_count;
    int entrant_count;
    Entrant entrants[MAX_PLANNERS];
    int leg_count;
    Leg *legs;
    int run_count;
} Agenda;

bool agenda_init(Agenda *agenda, const AgendaOptions *options, const Setup *setup, Error *error);
void agenda_free(Agenda *agenda);

// Warns of those of the bench's flags that none of these runs has a use for.
void agenda_warn_of_flags(const Agenda *agenda, const Flags *flags);

// Adds the words after `overtake` that repeat a run.
void agenda_command(const Agenda *agenda, int index, Words *words);

// After a failure, the card has a verdict only if some of the run was driven.
bool agenda_run(const Agenda *agenda, int index, Result *result, Error *error);

// Differs between benches whose results must not be mixed.
void agenda_fingerprint(const Agenda *agenda, char fingerprint[NAME_SIZE]);
