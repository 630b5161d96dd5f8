// The keys of a scenario file: how each is read, named and written.
#pragma once

#include "scenario.h"

enum {
    MOST_KEYS = 14, // of a section, and one more to end its table
    MOST_SECTIONS = 2 + MAX_GROUPS + MAX_EVENTS,
    MOST_RANGES = MOST_SECTIONS * MOST_KEYS,
    KEY_NAME_SIZE = 2 * NAME_SIZE, // of a name such as "lorry.ahead"
};

// `section` is as in the file, such as "car lorry". It is added if it is new.
bool scenario_keys_read(Scenario *scenario, const char *section, const char *key, const char *value,
                        Error *error);

// Sets a value, whether or not the file gave one. `change` is NAME.KEY=VALUE.
bool scenario_keys_change(Scenario *scenario, const char *change, Error *error);

// Gives the NAME.KEY of one of the scenario's members.
void scenario_keys_name(const Scenario *scenario, const Range *member, char name[KEY_NAME_SIZE]);

// Appends the text of a file.
void scenario_keys_write(const Scenario *scenario, Buffer *out);
