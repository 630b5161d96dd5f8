// The settings file. data/settings.ini is one, with every key explained.
#pragma once

#include "cautions.h"

// Both change only the settings that the file gives. `say` is told of each retired one.
bool settings_file_read(const char *path, Settings *settings, Caution *say, Error *error);
bool settings_file_parse(char *text, Settings *settings, Caution *say, Error *error);

// One setting, as NAME=VALUE.
bool settings_assign(const char *assignment, Settings *settings, Caution *say, Error *error);

// What `say` may be: one logs each warning once, and the other drops them.
Caution caution_log, caution_ignore;
