// Udacity's simulator sends one real frame, and then only null ones until some `control` has
// reached it. An empty `control` releases it, but would stop a moving car dead.
#pragma once

#include "protocol.h"

// Starts as {0}, for each connection.
typedef struct {
    bool ruled_out; // it has had a path from us, or has shown us that it has one
    int nulls;      // in a row
    double since;   // the first of them
} Latch;

// Any telemetry but null. `frame` is NULL if it could not be read.
void latch_note_frame(Latch *latch, const Frame *frame, bool got_path);

// Notes a null frame, and says whether to answer it with an empty `control`.
bool latch_needs_release(Latch *latch, double now);
