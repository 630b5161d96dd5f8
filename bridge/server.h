// The WebSocket server that the simulator dials. One simulator drives at a time.
#pragma once

#include "pipeline.h"

typedef struct {
    const char *host;
    double deadline_ms;
    int watchdog;
} ServerOptions;

// Adds --host and --deadline-ms, and sets the defaults.
void server_add_flags(Flags *flags, ServerOptions *options);

// Serves until the process is told to stop.
bool server_run(Pipeline *pipeline, const ServerOptions *options, int port, Error *error);
