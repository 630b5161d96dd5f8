// Scores keep, left and right by how far each would get in three seconds.
#include "neighbours.h"

static const double CRUISE_MPH = 46;
enum { SECONDS = 3 };
static const double VERY_CLOSE = 0.5;   // seconds behind a leader, from which no change begins
static const double COLLISION_ROOM = 2; // car lengths between centres

static double speed_behind_leader(const Inputs *inputs, Neighbour leader, double speed) {
    double time_gap = (leader.distance - inputs->world->settings.car_length) / greater(speed, 1);
    double full = classic_speed(inputs, CRUISE_MPH);
    if (time_gap < 0.75) {
        return clamp(leader.speed - 2, 0, full);
    }
    if (time_gap < 1) {
        return clamp(leader.speed - 1, 0, full);
    }
    return time_gap < 1.5 ? clamp(leader.speed, 0, full) : full;
}

static double score(const Inputs *inputs, int lane, bool is_change) {
    double car_length = inputs->world->settings.car_length;
    double present_speed = inputs->telemetry->speed;
    double speed = present_speed;
    double covered = 0;
    for (int second = 0; second <= SECONDS; second++) {
        // Neighbours are measured from where our present speed would take us.
        double gained = covered - present_speed * second;
        Neighbour leader = neighbour_ahead(inputs, lane, second);
        leader.distance -= gained;
        double behind = neighbour_behind(inputs, lane, second).distance + gained;
        if (lesser(leader.distance, is_change ? behind : INFINITY) < COLLISION_ROOM * car_length) {
            return 0;
        }
        speed = speed_behind_leader(inputs, leader, speed);
        covered += second < SECONDS ? speed : 0;
    }
    return greater(covered - (is_change ? car_length : 0), 0);
}

void decide_progress_score(const Inputs *inputs, Behaviour *out) {
    const Telemetry *telemetry = inputs->telemetry;
    int lane = telemetry->plan.lane;
    Neighbour leader = neighbour_ahead(inputs, lane_at(&inputs->world->settings, telemetry->d), 0);
    bool may_change = !is_changing_lane(inputs) && leader.distance > VERY_CLOSE * telemetry->speed;
    out->option_count = 0;
    const int lanes[] = {lane, lane - 1, lane + 1};
    for (int i = 0; i < (may_change ? COUNT_OF(lanes) : 1); i++) {
        if (lane_exists(inputs, lanes[i])) {
            double progress = score(inputs, lanes[i], i > 0);
            double speed = lesser(speed_behind_leader(inputs, leader, telemetry->speed),
                                  speed_behind_leader(inputs, neighbour_ahead(inputs, lanes[i], 0),
                                                      telemetry->speed));
            option_add(out, inputs, lanes[i], speed, "scores %d m", (int)progress)->cost =
                (float)-progress;
        }
    }
    options_sort(out);
}
