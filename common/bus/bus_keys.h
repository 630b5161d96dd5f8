// CURVE keys for a bus that crosses a network. A folder holds the bridge's pair and one pair that
// all its peers share.
#pragma once

#include <czmq.h>

#include "error.h"

// Makes the folder and both pairs. Never overwrites a key.
bool bus_keys_create(const char *folder, Error *error);

// Encrypts the socket. One that binds will admit only holders of the peers' secret key.
bool bus_keys_apply(zsock_t *socket, const char *folder, bool binds, Error *error);
