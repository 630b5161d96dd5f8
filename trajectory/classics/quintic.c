// Whenever the path runs low, adds a second of minimum-jerk quintics along and across the road.
#include "path_extension.h"

enum { LOW = 15, ADDED = 50 };
static const double SIDEWAYS_SPEED = 1;
static const double SHORTEST_MOVE = 1;
// A quintic's speed peaks at this many times its mean, with some to spare.
static const double PEAK_OVER_MEAN = 2.5;

void plan_quintic(const Inputs *inputs, Path *out) {
    Extension end = extension_begin(inputs, out);
    if (out->count >= extension_least_points(inputs, LOW)) {
        return;
    }
    double aside = fabs(end.target_d - end.across.at);
    double duration = greater(aside / SIDEWAYS_SPEED, SHORTEST_MOVE);
    Quintic across = quintic_between(end.across, (State){end.target_d}, duration);

    double sideways = PEAK_OVER_MEAN * aside / duration;
    double room = sqrt(square(inputs->world->cruise) - square(sideways));
    Quintic along = extension_ramp(&end, lesser(end.target_speed, room));
    extension_add(&end, &along, &across, ADDED, out);
}
