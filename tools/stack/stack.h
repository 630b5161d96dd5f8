// Runs the four processes as our children, and keeps them running.
#pragma once

#include "lineup.h"
#include "recorder.h"
#include "server.h"
#include "setup.h"
#include "words.h"

typedef struct {
    BusOptions bus; // with port 0, a free one is taken
    ServerOptions server;
    SetupOptions setup;
    LineupOptions lineup;
    const char *without; // stages, with commas between
    const char *record;
    bool force;
    bool view;
    bool json; // standard output is kept for it
    int first_setup_flag, end_of_setup_flags;
} StackOptions;

typedef struct Stack Stack;

void stack_add_flags(Flags *flags, StackOptions *options);

// Returns once the stack is ready to drive.
Stack *stack_start(StackOptions *options, const Flags *flags, Error *error);

// Looks after the children, waiting up to `seconds` for news. Call it often.
void stack_attend(Stack *stack, double seconds);

// Leaves nothing running. Returns false if the recording failed.
bool stack_stop(Stack *stack);

// The command that runs one of our own stages.
void stack_stage_command(StageId stage, const char *strategy, Words *command);
