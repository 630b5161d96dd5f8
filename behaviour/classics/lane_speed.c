// Gives each lane the speed of its nearest car ahead, and works its way to the fastest.
#include "neighbours.h"

static const double CRUISE_MPH = 49.5;
static const double LOOK_AHEAD = 70;
static const double FASTER = 0.5; // m/s by which a lane must win
// A gap is safe if this much is free ahead and behind, now and when we get there.
static const double SAFE_AHEAD = 18;
static const double SAFE_BEHIND = 12;
static const double CHANGE_TIME = 2.5;
// We follow at a distance that grows with speed, and close an error in it over a few seconds.
static const double FOLLOW_DISTANCE = 10;
static const double FOLLOW_TIME = 1;
static const double CLOSING_TIME = 3;
static const double PATH_TIME = 1; // the trajectory keeps this much of its path
static const double ANCHOR_SPACING = 40;

static double lane_speed(const Inputs *inputs, int lane) {
    Neighbour ahead = neighbour_ahead(inputs, lane, 0);
    double limit = inputs->world->settings.speed_limit;
    return ahead.distance < LOOK_AHEAD ? lesser(ahead.speed, limit) : limit;
}

static double following_speed(const Inputs *inputs, int lane) {
    Neighbour ahead = neighbour_ahead(inputs, lane, PATH_TIME);
    double wanted = FOLLOW_DISTANCE + FOLLOW_TIME * inputs->telemetry->speed;
    return lesser(ahead.speed + (ahead.distance - wanted) / CLOSING_TIME,
                  classic_speed(inputs, CRUISE_MPH));
}

// Returns why to move to that side, or NULL.
static const char *reason_to_move(const Inputs *inputs, int lane, int side) {
    if (!lane_is_free(inputs, lane + side, SAFE_AHEAD, SAFE_BEHIND, CHANGE_TIME)) {
        return NULL;
    }
    double ours = lane_speed(inputs, lane);
    double next = lane_speed(inputs, lane + side);
    bool has_beyond = lane_exists(inputs, lane + 2 * side);
    if (next > ours + FASTER) {
        return "we are blocked, and that lane is faster";
    }
    if (has_beyond && lane_speed(inputs, lane + 2 * side) > ours + FASTER) {
        return "it leads on to a faster lane";
    }
    bool outer = !lane_exists(inputs, lane - side);
    return outer && has_beyond && next >= ours ? "the centre lane is no worse" : NULL;
}

void decide_lane_speed(const Inputs *inputs, Behaviour *out) {
    int lane = inputs->telemetry->plan.lane;
    int target = lane;
    bool changing = is_changing_lane(inputs);
    const char *reason = changing ? "changing lane" : "keeping the lane";
    for (int side = -1; side <= 1 && !changing; side += 2) {
        const char *why = reason_to_move(inputs, lane, side);
        if (why &&
            (target == lane || lane_speed(inputs, lane + side) > lane_speed(inputs, target))) {
            target = lane + side;
            reason = why;
        }
    }
    int here = lane_at(&inputs->world->settings, inputs->telemetry->d);
    double speed = lesser(following_speed(inputs, here), following_speed(inputs, target));
    out->option_count = 0;
    Option *option = option_add(out, inputs, target, speed, "%s", reason);
    double share = inputs->telemetry->speed / classic_speed(inputs, CRUISE_MPH);
    option->anchors = 3;
    option->anchor_spacing =
        (float)(ANCHOR_SPACING * (changing || target != lane ? clamp(share, 0.3, 1) : 1));
}
