// Files compiled into a program by embed_files() in cmake/Folders.cmake.
#pragma once

#include <stddef.h>

// A table of these ends with a row whose name is NULL. The bytes end with an extra NUL.
typedef struct {
    const char *name;
    const char *bytes;
    size_t size;
} Embedded;
