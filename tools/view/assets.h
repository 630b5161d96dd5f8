// Serves the page's files, which are compiled in. Nothing is ever read from disk.
#pragma once

#include "embedded.h"
#include "web.h"

// Whether the request names this machine, and comes from no page or from our own.
bool assets_admit(struct lws *connection);

// Sends the headers, and gives the file for assets_send_body. Both return as a callback should.
int assets_begin(struct lws *connection, const char *path, const Embedded **file);
int assets_send_body(struct lws *connection, const Embedded *file);
