// What the classic strategies know of the traffic: the nearest car each way in a lane.
#pragma once

#include "option.h"

typedef struct {
    int id;
    double distance; // centre to centre; INFINITY if there is no such car
    double speed;
} Neighbour;

// As predicted `time` from now, if we keep our speed.
Neighbour neighbour_ahead(const Inputs *inputs, int lane, double time);
Neighbour neighbour_behind(const Inputs *inputs, int lane, double time);

// Whether the lane exists, with these distances free ahead and behind both now and `time` on.
bool lane_is_free(const Inputs *inputs, int lane, double ahead, double behind, double time);

bool lane_exists(const Inputs *inputs, int lane);

// True until the whole car is in the lane that it last chose.
bool is_changing_lane(const Inputs *inputs);

// A speed that the method gives for a limit of 50 mph, in proportion at another.
double classic_speed(const Inputs *inputs, double mph);
