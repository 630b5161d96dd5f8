// Drives one episode of a hunt, and says what it found.
#pragma once

#include "client.h"
#include "entrants.h"
#include "finding.h"

// The planner that is hunted, and how.
typedef struct {
    const Entrant *entrant;
    const ClientOptions *remote;
    const char *lag; // the user's, or NULL
    bool unfair;
} Quarry;

// Whether every vehicle has a way to stop. A bend, or a change that shrinks an episode, may have
// spoilt the gaps that were drawn; such an episode finds nothing.
bool trial_starts_fairly(const Highway *highway);

// It is driven from the text of its file, with the seed that `overtake drive` takes, so that the
// file repeats it. Fills in the finding's kind, incident, scenario and counts. After a failure, the
// scenario is there only if the planner had begun to drive it.
bool trial_run(const Quarry *quarry, const Scenario *scenario, Finding *finding, Error *error);
