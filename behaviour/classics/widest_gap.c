// Cruises until a slower car is near, and then takes the neighbouring lane with most room.
#include "neighbours.h"

static const double CRUISE_MPH = 46;
static const double NEAR = 30;
static const double LEAST_ROOM = 30;
static const double PATH_TIME = 1; // "will be" is judged at the end of the path that is kept
static const double EASE_OVER_MPH = 40;
static const double EASED = 0.95;

static double room_in(const Inputs *inputs, int lane) {
    return lane_exists(inputs, lane) ? lesser(neighbour_ahead(inputs, lane, PATH_TIME).distance,
                                              neighbour_behind(inputs, lane, PATH_TIME).distance)
                                     : 0;
}

void decide_widest_gap(const Inputs *inputs, Behaviour *out) {
    int lane = inputs->telemetry->plan.lane;
    int target = lane;
    double speed = classic_speed(inputs, CRUISE_MPH);
    bool changing = is_changing_lane(inputs);
    const char *reason = changing ? "changing lane" : "cruising";

    Neighbour ahead = neighbour_ahead(inputs, lane, PATH_TIME);
    if (ahead.distance < NEAR && ahead.speed < speed) {
        speed = ahead.speed;
        int widest = room_in(inputs, lane - 1) >= room_in(inputs, lane + 1) ? lane - 1 : lane + 1;
        target = !changing && room_in(inputs, widest) >= LEAST_ROOM ? widest : lane;
        reason = target != lane ? "that lane has most room" : "taking the speed of the car ahead";
    }
    if ((changing || target != lane) && speed > classic_speed(inputs, EASE_OVER_MPH)) {
        speed *= EASED;
    }
    out->option_count = 0;
    Option *option = option_add(out, inputs, target, speed, "%s", reason);
    option->anchors = 4;
    option->anchor_spacing = 25;
}
