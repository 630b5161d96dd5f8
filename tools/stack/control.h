// How `overtake swap` and `overtake restart` reach the `overtake up` that runs a stack. The socket
// is local and admits only the same user, since a request can name a command to run.
#pragma once

#include "bus.h"

enum { MOST_WORDS = 1024 };

typedef struct {
    char target[NAME_SIZE]; // a stage, or "bridge"
    int word_count;         // 0 to run the same command again
    Slice command[MOST_WORDS];
    int variable_count; // 0 to keep the stack's environment and folder
    Slice environment[MOST_WORDS];
    Slice folder;
} Order;

extern const Schema ORDER_SCHEMA;

zsock_t *control_bind(int port, Error *error);
void control_reply(zsock_t *socket, bool ok, const char *text);

// Waits for the reply. Its text is left in `reply`, whether or not the order succeeded.
bool control_send(int port, const Order *order, Error *reply);
