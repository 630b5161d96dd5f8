// Decides when to give up on a planner that does not answer, and names the likely cause.
#pragma once

#include "link.h"
#include "protocol.h"

// Starts as {.timeout = ...}.
typedef struct {
    double timeout;
    double since; // on the clock; 0 while the planner owes us nothing
    bool ever_answered;
    int hang_ups;           // with a frame unanswered, since the last answer
    const char *late_stage; // for which the last reply waited in vain, or NULL
} Silence;

// The planner owes us an answer from now on, unless it did already.
void silence_begin(Silence *silence);

// An answer has come, `seconds` after its frame.
void silence_end(Silence *silence, bool real_frame, const Credits *credits, double seconds);

// Fails once it has lasted too long. When the drive is `over` there is less to wait for.
bool silence_check(const Silence *silence, const Link *link, bool over, Error *error);
