// Warnings about settings. None is a refusal, since what a release has accepted must still open.
#pragma once

#include "settings.h"

enum { CAUTION_SIZE = 320, MOST_ASSUMPTIONS = 2 };

// Takes one sentence.
typedef void Caution(void *context, const char *text);

// For a number that was given, by its index in RETIRED_INFO.
void caution_of_retired(int index, Caution *say, void *context);

// For each of the shield's assumptions that does not fit the others, or the road.
void caution_of_assumptions(const Settings *settings, Caution *say, void *context);
