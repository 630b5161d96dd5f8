// The words of a command, to run or to show.
#pragma once

#include "flags.h"
#include "text.h"

// Starts as {0}.
typedef struct {
    char **at; // ends with NULL, once anything is added
    int count;
} Words;

void words_add(Words *words, const char *format, ...) PRINTF_LIKE(2);
void words_add_all(Words *words, char *const *more);

// Adds those of the flags from index `first` up to `end` that the user gave.
void words_add_flags(Words *words, const Flags *flags, int first, int end);

// Adds the path of one of our programs, which are installed side by side.
void words_add_program(Words *words, const char *name);

// Appends each word after a space, quoted so that a shell reads it back as it is.
void words_quote(const Words *words, Buffer *out);

void words_free(Words *words);

// Reads "N" or "LOW-HIGH". One number gives both.
bool range_parse(const char *text, int *low, int *high);
