// Why the car is braking hard, from what a frame shows.
#pragma once

#include "frame_bundle.h"

void cause_of_braking(const FrameBundle *bundle, char *text, size_t size);
