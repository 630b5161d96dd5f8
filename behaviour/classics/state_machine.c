// Four states: velocity keeping, following, and changing left or right. A change can begin only
// from following. The state comes back with each frame, as the last plan's action.
#include "neighbours.h"

static const double CRUISE_MPH = 45; // 90% of the limit
static const double FOLLOW_DISTANCE = 5;
static const double FOLLOW_TIME = 0.5;
// A leader is close from the first distance, and stays so until the second.
static const double CLOSE = 35;
static const double CLEAR = 45;
static const double PATH_TIME = 1;
static const double SAFE_AHEAD = 30;
static const double SAFE_BEHIND = 12;
static const double CHANGE_TIME = 2;
static const double CLOSING_TIME = 3; // for trajectories that take a speed and not a gap

static void follow(const Inputs *inputs, int lane, Neighbour leader, Behaviour *out) {
    double gap = FOLLOW_DISTANCE + FOLLOW_TIME * leader.speed;
    double spare = leader.distance - inputs->world->settings.car_length - gap;
    double speed = lesser(leader.speed + spare / CLOSING_TIME, classic_speed(inputs, CRUISE_MPH));
    Option *option = option_add(out, inputs, lane, speed, "following car %d", leader.id);
    text_copy(option->action, sizeof option->action, "follow");
    option->gap = (float)gap;
}

void decide_state_machine(const Inputs *inputs, Behaviour *out) {
    const Plan *plan = &inputs->telemetry->plan;
    double cruise = classic_speed(inputs, CRUISE_MPH);
    bool following = text_equal(plan->action, "follow");
    Neighbour leader = neighbour_ahead(inputs, plan->lane, PATH_TIME);
    out->option_count = 0;
    if (is_changing_lane(inputs) && leader.distance > CLOSE / 2) {
        option_add(out, inputs, plan->lane, cruise, "changing lane");
        return;
    }
    if (leader.distance > (following ? CLEAR : CLOSE) || leader.speed > cruise) {
        option_add(out, inputs, plan->lane, cruise, "keeping velocity");
        return;
    }
    for (int side = -1; side <= 1 && following && !is_changing_lane(inputs); side += 2) {
        if (lane_is_free(inputs, plan->lane + side, SAFE_AHEAD, SAFE_BEHIND, CHANGE_TIME)) {
            option_add(out, inputs, plan->lane + side, cruise, "that lane is safe");
            return;
        }
    }
    follow(inputs, plan->lane, leader, out);
}
