// Files that a user names either by a built-in name or by a path: scenarios and roads.
#pragma once

#include "embedded.h"
#include "messages.h"

// The name of a file, without its folder and ending.
void named_file_name(const char *path, char name[NAME_SIZE]);

// Gives text as text_file_read does. `kind` is what an error calls such a file.
bool named_file_read(const char *kind, const char *name, const Embedded *built_in,
                     size_t most_bytes, Buffer *text, Error *error);
