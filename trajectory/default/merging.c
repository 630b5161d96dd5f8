#include "merging.h"

void pursuit_of(const Candidate *candidate, const Obstacle *other, const World *world, bool sees_us,
                Pursuit *pursuit) {
    const Tuning *tuning = &world->tuning;
    int k = 0;
    while (!sees_us && k < STEPS &&
           fabs(other->d[k] - candidate->motion[k].d) > world->settings.car_width / 2) {
        k++;
    }
    // One that is following us has no new reason to watch us.
    double notices = k + (tuning->notice_time + (sees_us ? tuning->their_delay : 0)) / STEP;
    pursuit->s[0] = other->s[0];
    pursuit->speed[0] = other->speed[0];
    for (k = 1; k <= STEPS; k++) {
        double speed = pursuit->speed[k - 1];
        double gain = clamp(other->cruise - speed, 0, tuning->their_accel * STEP);
        pursuit->speed[k] = k > notices ? greater(speed - tuning->forced_brake * STEP, 0)
                                        : greater(speed + gain, other->speed[k]);
        pursuit->s[k] = pursuit->s[k - 1] + pursuit->speed[k] * STEP;
    }
}

// By how much the gap to a vehicle in the new lane exceeds the rule's, at the worst moment.
static double spare_gap(const Candidate *candidate, const Obstacles *obstacles, int index) {
    const World *world = obstacles->world;
    const Obstacle *other = &obstacles->at[index];
    const Meeting *meeting = &candidate->meetings[index];
    double reach = obstacle_reach(world, other);
    int entered = clamp_int(meeting->step + (int)(world->tuning.notice_time / STEP), 0, STEPS);
    double speed = candidate->motion[entered].speed;
    if (meeting->ahead) {
        return other->s[entered] - candidate->s[entered] - reach -
               safety_gap_ahead(world, speed, other->speed[entered]);
    }
    Pursuit pursuit;
    pursuit_of(candidate, other, world, false, &pursuit);
    double spare = candidate->s[entered] - pursuit.s[entered] -
                   safety_gap_behind(world, speed, pursuit.speed[entered]);
    // A change that is called off swings on for a while, which must not be into a side.
    for (int k = (int)(world->tuning.turning_back_time / STEP); k <= STEPS; k++) {
        spare = lesser(spare, candidate->s[k] - pursuit.s[k] - world->tuning.bumper_room);
    }
    return spare - reach;
}

// It is in the new lane, even if it is leaving that.
static bool is_met(const World *world, const Obstacle *other, const Meeting *meeting, int lane) {
    return other->likely && meeting->step > 0 && meeting->step <= STEPS &&
           (!meeting->parts || lane_at(&world->settings, other->d[0]) == lane);
}

void merging_add_cost(Cost *cost, const Candidate *candidate, const Obstacles *obstacles,
                      bool begins) {
    const World *world = obstacles->world;
    for (int i = 0; i < obstacles->count; i++) {
        const Meeting *meeting = &candidate->meetings[i];
        bool met = is_met(world, &obstacles->at[i], meeting, candidate->aim.lane);
        double spare = met ? spare_gap(candidate, obstacles, i) : 0;
        if (spare < 0) {
            const char *fault = meeting->ahead ? "no gap behind" : "no gap in front of";
            cost_add(cost, world->tuning.cost_rank * -spare / world->tuning.bumper_room,
                     begins ? fault : NULL, obstacles->at[i].id);
        }
    }
}
