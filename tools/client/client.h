// Runs a simulation against a planner over the WebSocket, as the real simulator would.
#pragma once

#include "simulation.h"

typedef struct {
    const char *url;
    bool realtime;
    bool real_client; // write and redial as Udacity's simulator does, and wait as its user would
    bool show_progress;
    double patience; // how long to keep dialling at first
    double timeout;  // and how long to wait for an answer after that
    // Called often, unless it is NULL. If it fails, so does the drive.
    bool (*attend)(void *context, Error *error);
    void *context;
} ClientOptions;

// Adds --timeout, and sets the default of that and of `patience`.
void client_add_flags(Flags *flags, ClientOptions *options);

// Adds each reply's time to `replies`. Fails unless the planner drove to the end.
bool client_run(Simulation *simulation, const ClientOptions *options, Histogram *replies,
                Error *error);
