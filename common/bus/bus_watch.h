// Says so in the log when a TCP socket's handshakes fail. ZeroMQ itself keeps that quiet, and a
// peer with the wrong CURVE key would wait for ever without a word.
#pragma once

#include <czmq.h>

// Call it before the socket binds or connects. The watch ends with the socket.
void bus_watch(zsock_t *socket, const char *endpoint, bool binds);
