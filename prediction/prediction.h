// The prediction stage. Its strategies are listed in strategies.c.
#pragma once

#include "stage.h"

extern const Stage PREDICTION_STAGE;
