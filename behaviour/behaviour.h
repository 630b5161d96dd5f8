// The behaviour stage. Its strategies are listed in strategies.c.
#pragma once

#include "stage.h"

extern const Stage BEHAVIOUR_STAGE;
