// Reads text as editors and spreadsheets save it.
#pragma once

#include "codec.h"

// Gives UTF-8 with no byte-order mark, "\n" between lines, and plain spaces, quotes and minus
// signs. Free `text` whatever the outcome. Errors do not name the file.
bool text_file_read(const char *path, size_t most_bytes, Buffer *text, Error *error);

// The same for bytes already in memory.
bool text_file_decode(Slice bytes, Buffer *text, Error *error);

// Cuts off the next line, in place. Returns NULL at the end.
char *text_next_line(char **rest);
