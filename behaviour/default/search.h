// A beam search for the cheapest way on from a node to the horizon.
#pragma once

#include "moves.h"

// Gives up on any way that costs more than `bound`, and returns that if all do.
double search_from(const Scene *scene, const Node *root, double bound);
