// Listening to a stack's bus.
#pragma once

#include "bus.h"

// Subscribes to topics that begin with `prefix`. Destroy the socket with zsock_destroy.
zsock_t *listen_to(const BusOptions *options, const char *prefix, Error *error);

// Reads all that has come. Returns whether there was a status, and gives the latest.
bool listen_for_status(zsock_t *socket, Status *status);

// Waits a moment for the stack's status. Fails with an error that says how to start one.
bool listen_find_stack(const BusOptions *options, Status *status, Error *error);
