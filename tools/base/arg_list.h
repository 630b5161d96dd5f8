// A command's arguments or environment, to run or to show.
#pragma once

#include "flags.h"
#include "text.h"

// Starts as {0}.
typedef struct {
    char **at; // ends with NULL, once anything is added
    int count;
} ArgList;

void arg_list_add(ArgList *words, const char *format, ...) PRINTF_LIKE(2);
void arg_list_add_pair(ArgList *words, const char *flag, const char *value);
void arg_list_add_all(ArgList *words, char *const *more);

// Adds those of the flags from index `first` up to `end` that the user gave.
void arg_list_add_flags(ArgList *words, const Flags *flags, int first, int end);

// Adds the path of one of our programs, which are installed side by side.
void arg_list_add_program(ArgList *words, const char *name);

// Appends each word after a space, quoted so that a shell reads it back as it is.
void arg_list_quote(const ArgList *words, Buffer *out);

void arg_list_free(ArgList *words);

// Reads "N" or "LOW-HIGH". One number gives both.
bool range_parse(const char *text, int *low, int *high);
