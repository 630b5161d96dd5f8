// `overtake sim`, in parts that `overtake drive` uses too.
#pragma once

#include "client.h"
#include "setup.h"

typedef struct {
    CourseOptions course;
    ClientOptions client;
    int seed;
    bool json;
} SimOptions;

void sim_add_flags(Flags *flags, SimOptions *options);

// Drives, and gives the scorecard. A drive that a signal cut short is an error.
bool sim_run(const Setup *setup, const Course *course, const SimOptions *options, Scorecard *card,
             Error *error);

// Prints the card if there was a drive, and any error. Returns the exit code.
int sim_report(const SimOptions *options, const Scorecard *card, bool ok, const Error *error);

int command_sim(int argc, char **argv);
