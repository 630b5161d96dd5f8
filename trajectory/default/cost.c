#include "cost.h"

#include "lane_position.h"
#include "pursuit.h"

// Short of the judge's limits, by what rounding and the rollout's coarse steps may hide.
static const double MOST_JERK = 9.6;
static const double MOST_ACCEL = 9.6;
static const double LINE_ROOM = LINE_MARGIN + 0.05;
static const double LONGEST_STRADDLE = 2.7;
static const double USUAL_STRADDLE = 1.6; // of an unhurried change
static const double STANDING = 0.5;       // m/s, at which it would not get off a line in time
static const double AT_REST = 0.1;
// The slopes beyond which a box is not turned, as a slow vehicle's heading is mostly noise.
static const double OUR_STEEPEST = 0.9;
static const double THEIR_STEEPEST = 0.5;
static const double SEEN_MARGIN = 0.4; // s, for the way that a stop at a crawl still takes
static const double OFF_ROAD = 1e5;    // the bridge would refuse the path

static void cost_add(Cost *cost, double amount, const char *fault, int car) {
    cost->total += amount;
    if (fault && (!cost->fault || amount > cost->of_fault)) {
        *cost = (Cost){cost->total, fault, car, amount};
    }
}

static bool crosses_line(const Candidate *candidate, const World *world) {
    const Settings *settings = &world->settings;
    double centre = lane_centre(settings, candidate->aim.lane);
    for (int k = 0; k <= POSITION_STEPS; k++) {
        if (fabs(candidate->judged_d[k] - centre) > settings->lane_width / 2 - LINE_MARGIN) {
            return true;
        }
    }
    return false;
}

static bool leaves_road(const Candidate *candidate, const Obstacles *obstacles, double margin) {
    const World *world = obstacles->world;
    bool was_on_road = false;
    for (int k = 0; k <= STEPS; k++) {
        double d = candidate->judged_d[k];
        // Later frames will choose again where in its lane the car is to be.
        bool settled =
            k > POSITION_STEPS && world_in_lane(world, candidate->motion[k].d, candidate->aim.lane);
        d = settled ? lane_centre(&world->settings, candidate->aim.lane) : d;
        bool off = (k <= POSITION_STEPS && world_off_road(world, d, margin)) ||
                   layout_forbids(obstacles->near, &world->settings,
                                  candidate->motion[k].s - candidate->motion[0].s, d, margin);
        if (off && was_on_road) {
            return true;
        }
        was_on_road |= !off;
    }
    return false;
}

// To swing just past the line's far side and back is too fine a thing to count on. So once the car
// is on a line, the time runs until it is in the lane that it aims for.
static void add_straddling(Cost *cost, const Candidate *candidate, const Obstacles *obstacles) {
    const World *world = obstacles->world;
    const Tuning *tuning = &world->tuning;
    const Telemetry *telemetry = obstacles->telemetry;
    bool on_line = telemetry->straddle_ticks > 0;
    double straddled = (telemetry->straddle_ticks + telemetry->committed) * TICK;
    double longest = 0;
    for (int k = 0; k <= STEPS; k++) {
        double d = candidate->judged_d[k];
        on_line = world_straddles(world, d, LINE_ROOM) ||
                  (on_line && lane_at(&world->settings, d) != candidate->aim.lane);
        straddled = on_line ? straddled + STEP : 0;
        longest = greater(longest, straddled);
    }
    // Lingering there leaves no time to change our mind, nor for braking to slow the steering.
    double lingering = tuning->cost_rank * greater(longest - LONGEST_STRADDLE / 2, 0);
    if (telemetry->straddle_ticks > 0) {
        lingering += tuning->cost_evading * square(ramp(longest, USUAL_STRADDLE, LONGEST_STRADDLE));
    }
    cost_add(cost, lingering, NULL, -1);
    bool stands = candidate->motion[STEPS].speed < STANDING;
    if (longest > LONGEST_STRADDLE || (on_line && stands)) {
        cost_add(cost, tuning->cost_rule + longest, "too long between lanes", -1);
    }
}

static void add_limits(Cost *cost, const Candidate *candidate, const Obstacles *obstacles) {
    const World *world = obstacles->world;
    double most_jerk = MOST_JERK + jerk_allowance(&world->tuning);
    double excess = greater(candidate->peak_jerk - most_jerk, candidate->peak_accel - MOST_ACCEL);
    if (excess > 0) {
        cost_add(cost, world->tuning.cost_rule * (1 + excess), "over the limits", -1);
    }
    add_straddling(cost, candidate, obstacles);
    if (leaves_road(candidate, obstacles, LINE_ROOM) ||
        leaves_road(candidate, obstacles, LINE_MARGIN)) {
        cost_add(cost, OFF_ROAD, "off the road", -1);
    }
}

// Whether it ends close behind a standing vehicle that it is not getting round. Its speed then does
// not count, or else it would pay to put off the braking until after the rollout.
static bool ends_blocked(const Candidate *candidate, const Obstacles *obstacles) {
    for (int i = 0; i < candidate->leader_count; i++) {
        const Obstacle *it = &obstacles->at[candidate->leaders[i]];
        const Meeting *meeting = &candidate->meetings[candidate->leaders[i]];
        double gap = it->s[STEPS] - it->reach - candidate->s[STEPS];
        if (!meeting->threat && !meeting->parts && it->speed[STEPS] < STANDING &&
            gap < it->standing_room + pull_out_length(obstacles->world) / 2) {
            return true;
        }
    }
    return false;
}

// The car never reverses, so it must not be left standing where it cannot go on.
static void add_standing(Cost *cost, const Candidate *candidate, const Obstacles *obstacles,
                         bool optional) {
    const World *world = obstacles->world;
    const Settings *settings = &world->settings;
    const Motion *end = &candidate->motion[STEPS];
    bool stands = end->speed < STANDING && candidate->aim.speed > STEER_CRAWL_SPEED;
    cost_add(cost, world->tuning.cost_standing * (stands || ends_blocked(candidate, obstacles)),
             NULL, -1);
    // If it is still part-way across after all this time, it is in the way of two lanes.
    double over = fabs(end->d - lane_centre(settings, candidate->aim.lane)) +
                  fabs(end->slope) * settings->car_length / 2 -
                  (settings->lane_width - settings->car_width) / 2 - world->tuning.side_room;
    if (over > 0 && end->speed < STEER_CRAWL_SPEED / 2) {
        cost_add(cost, world->tuning.cost_rule / 3 * over, "might not be finished", -1);
    }
    // Until we are seen in the next lane, the shield needs a stop that is short of both the line
    // and the leader. So the steering waits until the braking would leave one.
    int seen = (int)clamp((candidate->seen_at + SEEN_MARGIN) / STEP, 0, STEPS);
    if (optional && candidate->aim.pulls_out && candidate->motion[0].speed > STEER_CRAWL_SPEED &&
        !world_in_lane(world, candidate->judged_d[seen],
                       lane_at(settings, candidate->motion[0].d))) {
        cost_add(cost, world->tuning.cost_rule, "too fast to pull out", -1);
    }
}

// Whether we shall have to brake firmly if we stay in our lane.
static bool is_pressed(const Obstacles *obstacles) {
    const Motion *start = &obstacles->telemetry->start;
    for (const Obstacle *it = obstacles->at; it < obstacles->at + obstacles->count; it++) {
        double closing = start->speed - it->speed[SECOND];
        if (it->likely && it->s[0] > 0 && closing > 0 &&
            square(closing) > closing_brake(obstacles->world) * (it->s[0] - it->reach) &&
            obstacle_is_in_way(obstacles->world, it, 0, SECOND, start->d)) {
            return true;
        }
    }
    return false;
}

static void add_braking(Cost *cost, const Candidate *candidate, const Obstacles *obstacles,
                        bool optional) {
    const double plainly_hard = 0.2; // m/s, lost in that way
    const World *world = obstacles->world;
    double lost = 0;
    for (int k = 0; k < STEPS; k++) {
        lost += greater(-candidate->motion[k].accel - world->settings.comfort_brake, 0) * STEP;
    }
    cost_add(cost, world->tuning.cost_braking * lost, NULL, -1);
    // A change that could wait is not worth it.
    if (optional && lost > 0 && !is_pressed(obstacles)) {
        cost_add(cost, 2 * world->tuning.cost_rank * ramp(lost, 0, plainly_hard), NULL, -1);
    }
}

static double clearance(const Candidate *candidate, const Obstacle *other, double its_s, int k,
                        const World *world) {
    const double plainly_apart = 1.5;
    const Motion *motion = &candidate->motion[k];
    if (fabs(its_s - candidate->s[k]) > other->reach + plainly_apart ||
        fabs(other->d[k] - motion->d) > other->side_reach + plainly_apart) {
        return plainly_apart;
    }
    int moved = k; // one that has stopped keeps the heading that it had
    while (moved > 1 && other->speed[moved] < 1) {
        moved--;
    }
    double its_slope = (other->d[moved] - other->d[moved - 1]) /
                       greater(other->speed[moved] * STEP, LEAST_DIVISOR);
    Box ours = {candidate->s[k], motion->d, clamp(motion->slope, -OUR_STEEPEST, OUR_STEEPEST),
                world->settings.car_length, world->settings.car_width};
    Box its = {its_s, other->d[k], clamp(its_slope, -THEIR_STEEPEST, THEIR_STEEPEST), other->length,
               other->width};
    return safety_clearance(&ours, &its);
}

// A predicted graze may well be a miss, and a late one leaves time to find another way.
static double harm_of(const World *world, double room, double closing, int k) {
    const Tuning *tuning = &world->tuning;
    const double certain_depth = 1.5;
    const double doubling_speed = 9;
    const double graze_share = 0.1;
    const double late_discount = 0.7; // at the end of the rollout
    double harm = tuning->cost_near * square(ramp(room, tuning->wanted_room, 0));
    if (room < 0) {
        harm += tuning->cost_contact * mix(graze_share, 1, ramp(-room, 0, certain_depth)) *
                (1 + square(closing / doubling_speed));
    }
    return harm * (1 - late_discount * k / STEPS);
}

static void add_obstacle(Cost *cost, const Candidate *candidate, const Obstacles *obstacles,
                         int index, bool crosses) {
    const World *world = obstacles->world;
    const Obstacle *other = &obstacles->at[index];
    const Meeting *meeting = &candidate->meetings[index];
    bool behind = meeting->step <= STEPS && !meeting->ahead && other->s[0] < 0;
    bool follows_us = behind && pursuit_follows_us(obstacles, other, crosses);
    Pursuit pursuit;
    if (behind) {
        pursuit_roll_out(&pursuit, candidate, other, world, follows_us);
    }
    double harm = 0;
    double least = INFINITY;
    for (int k = 1; k <= STEPS; k++) {
        double room = clearance(candidate, other, behind ? pursuit.s[k] : other->s[k], k, world);
        if (room < world->tuning.wanted_room) {
            double its_speed = behind ? pursuit.speed[k] : other->speed[k];
            harm = greater(harm, harm_of(world, room, candidate->motion[k].speed - its_speed, k));
            least = lesser(least, room);
        }
    }
    // A collision that we steer into is worse than one that comes to us, and the more so if that
    // takes a change of mind.
    bool swerves = candidate->aim.lane != obstacles->telemetry->plan.lane;
    double share = (follows_us ? world->tuning.rear_share : 1) * (1 + swerves + crosses);
    cost_add(cost, share * other->weight * harm, least < 0 && !follows_us ? "would hit" : NULL,
             other->id);
}

// A car that stands keeps still while another scrapes past it, however little room that leaves.
static bool moves_off_into(const Candidate *candidate, const Obstacle *other, const World *world) {
    const double well_aside = 0.7; // of the distance at which the sides touch
    const Motion *start = candidate->motion;
    if (start->speed > AT_REST || other->speed[0] < STEER_CRAWL_SPEED / 2 ||
        fabs(other->d[0] - start->d) < well_aside * other->side_reach) {
        return false;
    }
    for (int k = 1; k <= 2 * SECOND; k++) {
        if (candidate->motion[k].speed > AT_REST &&
            clearance(candidate, other, other->s[k], k, world) < other->side_room) {
            return true;
        }
    }
    return false;
}

// We can brake for one that takes the same gap ahead of us, but not get away from one behind. So
// that future counts however unlikely it is, for as long as we could still stay where we are.
static bool is_rival(const Obstacle *other, int lane) {
    return other->lane == lane && other->s[0] < other->reach && other->speed[0] > STEER_CRAWL_SPEED;
}

void cost_add_harm(Cost *cost, const Candidate *candidate, const Obstacles *obstacles) {
    const World *world = obstacles->world;
    int lane = candidate->aim.lane;
    bool crosses = crosses_line(candidate, world);
    bool optional = change_is_optional(world, candidate->motion[0].d, lane);
    add_limits(cost, candidate, obstacles);
    add_standing(cost, candidate, obstacles, optional);
    add_braking(cost, candidate, obstacles, optional);
    for (int i = 0; i < obstacles->count; i++) {
        const Obstacle *other = &obstacles->at[i];
        if ((other->likely || (optional && is_rival(other, lane))) &&
            obstacle_counts(other, lane)) {
            add_obstacle(cost, candidate, obstacles, i, crosses);
            if (moves_off_into(candidate, other, world)) {
                cost_add(cost, world->tuning.cost_rule, "would scrape", other->id);
            }
        }
    }
}
