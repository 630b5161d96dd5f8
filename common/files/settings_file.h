// The settings file. data/settings.ini is one, with every key explained.
#pragma once

#include "settings.h"

// Both change only the settings that the file gives.
bool settings_file_read(const char *path, Settings *settings, Error *error);
bool settings_file_parse(char *text, Settings *settings, Error *error);

// One setting, as NAME=VALUE.
bool settings_assign(const char *assignment, Settings *settings, Error *error);
