// Runs the four processes as our children, and keeps them running.
#pragma once

#include "arg_list.h"
#include "recorder.h"
#include "stack_flags.h"

typedef struct Stack Stack;

// Returns once our own processes are ready to drive.
Stack *stack_start(StackOptions *options, const Flags *flags, Error *error);

// Waits for the stages that were left for the user to run, or for a signal.
void stack_wait_for_users(Stack *stack);

// Looks after the children, waiting up to `seconds` for news. Call it often.
void stack_attend(Stack *stack, double seconds);

// Fails once a stage has crashed, in a stack that is being judged.
bool stack_check(const Stack *stack, Error *error);

// Leaves nothing running. Returns false if the recording failed.
bool stack_stop(Stack *stack);

// The command that runs one of our own stages.
void stack_stage_command(StageId stage, const char *strategy, ArgList *command);
