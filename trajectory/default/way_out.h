// The safety rule, for a way that takes us between lanes: whether there is still a way out if,
// after its first moments, every vehicle does the worst that it may.
#pragma once

#include "cost.h"
#include "way.h"

// The cost of the best way out. It has a fault if there is no clean one.
Cost way_out_cost(const Way *way, const Obstacles *expected);
