// Makes a finding's scenario as small as it can be, and still show a failure of the same kind.
#pragma once

#include "trial.h"

// Afterwards no one car or event can be left out.
bool shrink(const Quarry *quarry, Finding *finding, Error *error);
