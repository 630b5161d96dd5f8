// Follows each car from frame to frame. Its only memory is the last prediction.
#pragma once

#include "stage.h"

// Gives each car on the road a track with everything but `advance` and `futures`.
void tracker_update(const Inputs *inputs, Prediction *out);
