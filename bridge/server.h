// The WebSocket server that the simulator dials. One simulator drives at a time.
#pragma once

#include "pipeline.h"
#include "server_options.h"

// Serves until the process is told to stop.
bool server_run(Pipeline *pipeline, const ServerOptions *options, int port, Error *error);
