// Showing messages to users.
#pragma once

#include "messages.h"

// A wrong name gets the right ones.
bool topic_from_user(const char *name, TopicId *topic, Error *error);

// Prints a message as a line of JSON, with a `time` key in front unless that is NAN.
void entry_print_json(Slice bytes, double time);
