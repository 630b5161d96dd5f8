// Drives one run. Call these in a process of its own: with the user's stages, they take over
// standard error.
#pragma once

#include "run_list.h"

// Drives to the end, with the planner at the URL if there is one, or else in this process. Fills in
// the result's card, times and log. After a failure, the card has a verdict only if the planner is
// to blame.
bool run_simulation(Simulation *simulation, const Entrant *entrant, const Setup *setup,
                    const ClientOptions *remote, Result *result, Error *error);

// The same for a run of a bench. The result must be all zero.
bool run_drive(const RunList *run_list, int index, Result *result, Error *error);
