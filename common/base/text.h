// Strings in fixed buffers, and buffers that grow.
#pragma once

#include "error.h"

// These cut what does not fit, and always end the string.
void text_copy(char *to, size_t size, const char *from);
void text_format(char *to, size_t size, const char *format, ...) PRINTF_LIKE(3);
void text_append(char *to, size_t size, const char *format, ...) PRINTF_LIKE(3);

// Replaces control characters and broken UTF-8 with '?', so that the text is safe to show.
void text_make_printable(char *text);

bool text_equal(const char *a, const char *b);
bool text_starts_with(const char *text, const char *start);

// Cuts white space from both ends, in place.
char *text_trim(char *text);

// Reads a whole string as one finite decimal number.
bool text_to_number(const char *text, double *number);

// Reads yes or no, true or false, on or off, 1 or 0, in any case.
bool text_to_bool(const char *text, bool *value);

// Starts as {0}. Once anything is added, a NUL follows the bytes.
typedef struct {
    char *bytes;
    size_t size, capacity;
} Buffer;

// Makes room for `size` more bytes and returns where they go; the caller then adds to `size`.
char *buffer_reserve(Buffer *buffer, size_t size);
void buffer_add(Buffer *buffer, const void *bytes, size_t size);
void buffer_add_text(Buffer *buffer, const char *text);
void buffer_format(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
void buffer_set(Buffer *buffer, const void *bytes, size_t size);
void buffer_free(Buffer *buffer);
