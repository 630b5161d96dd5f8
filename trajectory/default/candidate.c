#include "candidate.h"

#include "path.h"
#include "pilot.h"

enum { TICKS_PER_STEP = 5, AT_ONCE = 3 };
static const double AMPLE_ROOM = 0.6;
// A car that may want our lane is passed no faster than this, and approached with this braking.
static const double PASSING_SPEED = 12;
static const double APPROACH_BRAKE = 2;
static const double LAST_CHANCE = 30;    // m before it, from where braking for it would be too late
static const double REACTION_TIME = 1.5; // for gentle braking to take hold
static const double CROSSING_RATE = 0.3;

static bool may_want(const Settings *settings, const Obstacle *other, int lane) {
    enum { MOMENT = 3 };
    if (!other->likely) {
        return other->lane == lane;
    }
    // One that is on its way into the next lane may carry straight on into this one.
    int towards = lane - other->lane;
    double still_to_go = towards * (lane_centre(settings, other->lane) - other->d[0]);
    double rate = (float)towards * (other->d[MOMENT] - other->d[0]) / (MOMENT * STEP);
    bool crosses = still_to_go > settings->lane_width / 5 ||
                   (rate > CROSSING_RATE && other->speed[0] < settings->speed_limit / 2);
    return abs(towards) == 1 && crosses;
}

static double wary_speed(const Obstacles *obstacles, int lane) {
    double speed = INFINITY;
    for (const Obstacle *other = obstacles->at; other < obstacles->at + obstacles->count; other++) {
        if (other->s[0] > 0 && may_want(&obstacles->world->settings, other, lane)) {
            double its_speed = lesser(other->speed[0], other->speed[STEPS / 5]);
            double soon =
                other->s[0] - REACTION_TIME * (obstacles->telemetry->start.speed - its_speed);
            double approach = 2 * APPROACH_BRAKE * greater(soon - LAST_CHANCE, 0);
            speed = lesser(speed, its_speed + sqrt(square(PASSING_SPEED) + approach));
        }
    }
    return speed;
}

// Judged at our present speed, since the speed that we choose depends on the answer.
static void find_meetings(Candidate *candidate, const Obstacles *obstacles) {
    const Motion *start = &obstacles->telemetry->start;
    double reach = obstacles->world->settings.car_width + SIDE_ROOM;
    Steer steer = steer_plan(start, candidate->aim.d, candidate->aim.pace);
    double our_d[STEPS + 1];
    for (int k = 0; k <= STEPS; k++) {
        our_d[k] = steer_d(&steer, steer.speed * k * STEP);
    }
    candidate->meeting_count = 0;
    for (const Obstacle *other = obstacles->at; other < obstacles->at + obstacles->count; other++) {
        int k = 0;
        while (k <= STEPS && fabs(other->d[k] - our_d[k]) >= reach) {
            k++;
        }
        // To squeeze past a car that is braking is no safe plan.
        double spare = obstacle_brake(other, 0) > PLAIN_BRAKE ? AMPLE_ROOM : 0;
        if (k <= STEPS) {
            candidate->meetings[candidate->meeting_count++] = (Meeting){
                .obstacle = other,
                .step = k,
                .ahead = other->s[k] > start->speed * k * STEP,
                .parts = fabs(other->d[STEPS] - candidate->aim.d) >= reach + spare,
            };
        }
    }
}

// Steering is planned afresh at each step, as it will be in each frame, so that it suits the speed.
static Mover steer_from(const Motion *motion, const Aim *aim) {
    return mover_start(motion, aim->d, aim->pace);
}

void candidate_roll_out(Candidate *candidate, const Obstacles *obstacles, Aim aim) {
    const Road *road = obstacles->world->road;
    const Motion *start = &obstacles->telemetry->start;
    candidate->aim = aim;
    candidate->peak_accel = candidate->peak_jerk = 0;
    candidate->brakes_at_once = false;
    candidate->wary_speed = wary_speed(obstacles, aim.lane);
    find_meetings(candidate, obstacles);
    Motion motion = *start;
    for (int k = 0;; k++) {
        Shape shape = road_shape(road, motion.s);
        candidate->motion[k] = motion;
        candidate->s[k] = (motion.s - start->s) * obstacles->scale;
        candidate->judged_d[k] = motion.d - shape.chord_d;
        if (k == STEPS) {
            break;
        }
        Mover mover = steer_from(&motion, &aim);
        Mover intended = mover;
        envelope_limit_steering(&mover, &shape);
        Envelope envelope = envelope_at(&mover, &shape);
        Moment moment = {obstacles, candidate, k, &intended, &shape, &envelope};
        double jerk = candidate->jerk[k] = pilot_jerk(&moment);
        candidate->brakes_at_once |= k < AT_ONCE && jerk <= -envelope.most_jerk;
        candidate->peak_accel =
            greater(candidate->peak_accel, square(motion.accel) + square(envelope.across_accel));
        candidate->peak_jerk = greater(candidate->peak_jerk, square(jerk + envelope.along_jerk) +
                                                                 square(envelope.across_jerk));
        mover_advance(&mover, road, jerk, STEP);
        motion = mover.motion;
    }
    candidate->peak_accel = sqrt(candidate->peak_accel);
    candidate->peak_jerk = sqrt(candidate->peak_jerk);
}

void candidate_write(const Candidate *candidate, const Road *road, int steps, Path *path) {
    Motion motion = candidate->motion[0];
    for (int k = 0; k < steps; k++) {
        Mover mover = steer_from(&motion, &candidate->aim);
        Shape shape = road_shape(road, motion.s);
        envelope_limit_steering(&mover, &shape);
        for (int tick = 0; tick < TICKS_PER_STEP; tick++) {
            mover_advance(&mover, road, candidate->jerk[k], TICK);
            path_add(path, road_point(road, (Frenet){mover.motion.s, mover.motion.d}));
        }
        motion = mover.motion;
    }
}
