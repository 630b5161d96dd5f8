// The WebSocket server that the simulator dials. One simulator drives at a time.
#pragma once

#include "pipeline.h"

typedef struct {
    const char *host;
    double deadline_ms;
    int watchdog;
    const char *reply_points;
} ServerOptions;

// Adds --host, --deadline-ms and --reply-points, and sets the defaults.
void server_add_flags(Flags *flags, ServerOptions *options);

bool server_reply_points(const ServerOptions *options, int *points, Error *error);

// Serves until the process is told to stop.
bool server_run(Pipeline *pipeline, const ServerOptions *options, int port, Error *error);
