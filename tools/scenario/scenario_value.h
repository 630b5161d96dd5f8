// One value of a scenario file, as people type it.
#pragma once

#include "scenario.h"

typedef enum { KEY_REAL, KEY_WHOLE, KEY_LANES, KEY_YES_NO, KEY_TEXT, KEY_SETTING } KeyType;

typedef struct {
    const char *name;
    size_t offset;
    KeyType type;
    double low, high;
} Key;

// `member` is text for the last two types, and a Range for the others.
bool value_is_given(const Key *key, const void *member);

// Warns if the text may have been meant otherwise. `where` begins that warning.
bool value_read(const Key *key, const char *text, const char *where, void *member, Error *error);

void value_write(const Key *key, const void *member, Buffer *out);
