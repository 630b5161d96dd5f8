// Cruises until a slower car is near, and then slows down and takes the cheapest lane.
#include "neighbours.h"

static const double CRUISE_MPH = 49.5;
static const double NEAR = 30;
static const double ALONGSIDE = 5; // between bumpers
static const double PATH_TIME = 1; // cars are judged at the end of the path that is kept
static const double SLOW_DOWN = 1; // m/s below the car ahead, to open the gap
// The cost of a car ahead halves at this distance, and its speed counts as much as its nearness.
static const double HALF_COST_DISTANCE = 30;

static double cost_of(const Inputs *inputs, int lane) {
    Neighbour ahead = neighbour_ahead(inputs, lane, PATH_TIME);
    double slowness = 1 - ramp(ahead.speed, 0, inputs->world->settings.speed_limit);
    return (1 + slowness) * HALF_COST_DISTANCE / (HALF_COST_DISTANCE + ahead.distance);
}

void decide_lane_cost(const Inputs *inputs, Behaviour *out) {
    int lane = inputs->telemetry->plan.lane;
    double speed = classic_speed(inputs, CRUISE_MPH);
    double clear = ALONGSIDE + inputs->world->settings.car_length;
    Neighbour ahead = neighbour_ahead(inputs, lane, PATH_TIME);
    bool blocked = ahead.distance < NEAR && ahead.speed < speed;
    speed = blocked ? ahead.speed - SLOW_DOWN : speed;

    out->option_count = 0;
    option_add(out, inputs, lane, speed, blocked ? "slowing for the car ahead" : "cruising")->cost =
        (float)cost_of(inputs, lane);
    for (int side = -1; side <= 1 && blocked && !is_changing_lane(inputs); side += 2) {
        if (lane_is_free(inputs, lane + side, clear, clear, PATH_TIME)) {
            option_add(out, inputs, lane + side, speed, "costed by its car ahead")->cost =
                (float)cost_of(inputs, lane + side);
        }
    }
    options_sort(out);
    out->options[0].anchors = 3;
    out->options[0].anchor_spacing = 30;
}
