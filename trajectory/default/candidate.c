#include "candidate.h"

#include "controller.h"
#include "path.h"

// Any that moves in the next lane may, and so may one that stands there and shows a reason to.
static bool may_enter(const Obstacle *other, int lane) {
    const double standing = 1;
    return other->s[0] > 0 &&
           (other->likely ? abs(lane - other->lane) == 1 && other->speed[0] > standing
                          : other->lane == lane);
}

static double passing_speed(const Obstacles *obstacles, int lane) {
    const World *world = obstacles->world;
    double speed = INFINITY;
    for (const Obstacle *other = obstacles->at; other < obstacles->at + obstacles->count; other++) {
        if (may_enter(other, lane)) {
            double gap = other->s[0] - other->reach;
            double its_speed = lesser(other->speed[0], other->speed[SECOND]);
            speed = lesser(speed, safety_passing_speed(world, gap, its_speed));
        }
    }
    return speed;
}

// Where our steering would take us at our present speed.
static void trace_steering(const Motion *start, const Aim *aim, double d[STEPS + 1]) {
    Mover mover = mover_start(start, aim->d, aim->sharpness);
    for (int k = 0; k <= STEPS; k++) {
        d[k] = steer_d(&mover.steer, mover.steered);
        mover.steered += mover.steer.speed * STEP;
    }
}

// One that has stopped beside us, with its nose in our lane, may move off again at any moment. It
// is squeezed past only once it has settled.
static bool has_nosed_in(const Obstacles *obstacles, const Obstacle *other) {
    const Motion *start = &obstacles->telemetry->start;
    return other->s[0] > 0 && other->s[0] < other->reach && !obstacle_has_settled(other) &&
           greater(start->speed, other->speed[0]) < STEER_CRAWL_SPEED &&
           obstacle_fills(obstacles->world, other, start->d);
}

static Meeting meeting_with(const Obstacles *obstacles, const Obstacle *other, const Aim *aim,
                            const double our_d[STEPS + 1]) {
    if (has_nosed_in(obstacles, other)) {
        return (Meeting){0, true};
    }
    const World *world = obstacles->world;
    double reach = other->side_reach + other->side_room;
    double speed = obstacles->telemetry->start.speed;
    // For one that is only just in our lane, it is no use braking if we must pass it all the same.
    bool could_stop = other->s[0] - other->reach + world->tuning.bumper_room >
                      safety_gap_ahead(world, speed, other->speed[0]);
    for (int k = 0; k <= STEPS && obstacle_counts(other, aim->lane); k++) {
        bool ahead = other->s[k] - other->reach > speed * k * STEP && could_stop;
        if (fabs(other->d[k] - our_d[k]) < reach ||
            (ahead && obstacle_fills(world, other, our_d[k]))) {
            return (Meeting){k, other->s[k] > speed * k * STEP,
                             fabs(other->d[STEPS] - aim->d) >= reach};
        }
    }
    return (Meeting){STEPS + 1};
}

// Judged at our present speed, since the speed that we choose depends on the answer.
static void find_meetings(Candidate *candidate, const Obstacles *obstacles) {
    const Aim *aim = &candidate->aim;
    double our_d[STEPS + 1];
    trace_steering(&obstacles->telemetry->start, aim, our_d);
    candidate->leader_count = 0;
    for (int i = 0; i < obstacles->count; i++) {
        const Obstacle *other = &obstacles->at[i];
        Meeting *meeting = &candidate->meetings[i];
        *meeting = meeting_with(obstacles, other, aim, our_d);
        bool leads = meeting->ahead && other->likely;
        meeting->threat = !leads && may_enter(other, aim->lane);
        if (leads || meeting->threat) {
            candidate->leaders[candidate->leader_count++] = i;
        }
    }
}

// To pull out, a car that stands turns its wheels before it moves off.
static Motion first_motion(const Obstacles *obstacles, const Aim *aim) {
    const double across = 0.7; // from this slope, the car has turned as far as it needs to
    const double lock = 0.8 * TIGHTEST_TURN; // short of full, so that a stop can still be planned
    Motion motion = obstacles->telemetry->start;
    if (aim->pulls_out && motion.speed < TURNING_ON_THE_SPOT) {
        double side = copysign(1, aim->d - motion.d);
        motion.curve = side * lock * ramp(side * motion.slope, across, across / 3);
    }
    return motion;
}

static void note_step(Candidate *candidate, const Obstacles *obstacles, int k, const Motion *motion,
                      const Shape *shape) {
    const World *world = obstacles->world;
    candidate->motion[k] = *motion;
    candidate->s[k] = (motion->s - obstacles->telemetry->start.s) * obstacles->scale;
    candidate->judged_d[k] = motion->d - shape->chord_d;
    EgoPose pose = {
        .d = motion->d, .chord_d = shape->chord_d, .slope = clamp(motion->slope, -1, 1)};
    if (candidate->seen_at == INFINITY &&
        ego_touches(&world->settings, &pose, candidate->aim.lane)) {
        candidate->seen_at = k * STEP + world->tuning.their_notice;
    }
}

void candidate_roll_out(Candidate *candidate, const Obstacles *obstacles, Aim aim) {
    const World *world = obstacles->world;
    int ticks = obstacles->shield->lane_ticks[aim.lane];
    candidate->aim = aim;
    candidate->peak_accel = candidate->peak_jerk = 0;
    candidate->passing_speed = passing_speed(obstacles, aim.lane);
    candidate->seen_at =
        ticks < 0 ? INFINITY
                  : world->tuning.their_notice - (ticks + obstacles->telemetry->committed) * TICK;
    find_meetings(candidate, obstacles);
    Motion motion = first_motion(obstacles, &aim);
    for (int k = 0;; k++) {
        Shape shape = road_shape(world->road, motion.s);
        note_step(candidate, obstacles, k, &motion, &shape);
        if (k == STEPS) {
            break;
        }
        // Steering is planned afresh at each step, as it will be in each frame, to suit the speed.
        Mover mover = mover_start(&motion, aim.d, aim.sharpness);
        Steer intended = mover.steer;
        envelope_limit_steering(&mover, &shape, steering_limit(&world->tuning));
        Envelope envelope = envelope_at(&mover, &shape, &world->tuning);
        Moment moment = {world, obstacles, candidate, k, &motion, &intended, &shape, &envelope};
        double jerk = candidate->jerk[k] = controller_jerk(&moment);
        candidate->peak_accel =
            greater(candidate->peak_accel, square(motion.accel) + square(envelope.across_accel));
        candidate->peak_jerk = greater(candidate->peak_jerk, square(jerk + envelope.along_jerk) +
                                                                 square(envelope.across_jerk));
        mover_advance(&mover, world->road, jerk, STEP);
        motion = mover.motion;
    }
    candidate->peak_accel = sqrt(candidate->peak_accel);
    candidate->peak_jerk = sqrt(candidate->peak_jerk);
}

void candidate_write(const Candidate *candidate, const World *world, int steps, Path *path) {
    const Road *road = world->road;
    Motion motion = candidate->motion[0];
    for (int k = 0; k < steps; k++) {
        Mover mover = mover_start(&motion, candidate->aim.d, candidate->aim.sharpness);
        Shape shape = road_shape(road, motion.s);
        envelope_limit_steering(&mover, &shape, steering_limit(&world->tuning));
        for (int tick = 0; tick < STEP_TICKS; tick++) {
            mover_advance(&mover, road, candidate->jerk[k], TICK);
            path_add(path, road_point(road, (Frenet){mover.motion.s, mover.motion.d}));
        }
        motion = mover.motion;
    }
}
