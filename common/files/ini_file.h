// INI files as people type them, for settings and scenarios.
#pragma once

#include "codec.h"

enum { MAX_INI_BYTES = 1 << 20 };

// The section comes with its first word in lower case. The key is in lower case with underscores,
// and the value has lost its quotes.
typedef bool IniHandler(void *user, const char *section, const char *key, const char *value,
                        Error *error);

// `text` comes from text_file_read, and is changed. Errors begin with the line's number.
bool ini_file_parse(char *text, IniHandler *handler, void *user, Error *error);

// Reads a decimal point or a decimal comma. Refuses "1,000", which could be either.
bool ini_number(const char *text, double *number);

// Whether a number such as "1.500" may be meant as thousands.
bool ini_may_be_thousands(const char *word, size_t length);

// Fails with an error that names the unknown word, and the known word nearest to it or else all.
bool ini_unknown(const char *kind, const char *word, const char *const *known, int count,
                 Error *error);
