// What we may expect of other vehicles. The judge says whether one had kept these rules, and a
// scenario's cars can be bound by them. docs/verdicts.md puts them in words.
#pragma once

#include "footprint.h"

#define RULE_BRAKE 8.0 // m/s^2
#define RULE_ACCEL 2.5
#define RULE_SIDEWAYS 2.2 // m/s
#define RULE_NOTICE 0.5   // seconds from our box touching its lane until it sees us
#define RULE_REACTION 1.2 // seconds that it leaves the one behind, when it crosses a line
// Our car may brake up to the judge's limit, and a vehicle behind it must allow for that.
#define RULE_OUR_BRAKE 10.0

// The gap in which a vehicle can react for this long, and still stop behind one that brakes.
static inline double stopping_gap(double speed, double reaction, double leader_speed,
                                  double leader_brake) {
    return greater(speed * reaction + square(speed) / (2 * RULE_BRAKE) -
                       square(leader_speed) / (2 * leader_brake),
                   0);
}

// How two vehicles lie along the road.
typedef struct {
    bool ahead; // the other is
    double gap; // bumper to bumper; negative while they are level
} Spacing;

// It goes by the straight line between them, since s jumps at a map's corners and is not the
// distance that an outer lane drives. `aside` is the difference in their d.
static inline Spacing spacing_of(const Footprint *box, const Footprint *other, double aside) {
    Point offset = {other->at.x - box->at.x, other->at.y - box->at.y};
    bool ahead = offset.x * box->facing.x + offset.y * box->facing.y > 0;
    double along = sqrt(greater(square(offset.x) + square(offset.y) - square(aside), 0));
    return (Spacing){ahead, along - (ahead ? box->outline.front + other->outline.back
                                           : box->outline.back + other->outline.front)};
}
