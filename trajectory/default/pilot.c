#include "pilot.h"

#include "gaps.h"

// Near cruising speed little time is at stake, so changes use this share of the comfortable jerk.
static const double CRUISING_JERK_SHARE = 0.45;
static const double EASING_SHARE = 0.8; // of the comfortable jerk, for ending an acceleration
static const double UNDER_CRUISE = 0.002;
static const double BEND_PREVIEW = 1.5;
// A speed to keep that is below this is not worth creeping for.
static const double CREEP = 0.4;
// Below this speed the simulator's millimetre grid adds a jerk of its own, so we use less.
static const double INCHING_SPEED = 1;
static const double INCHING_JERK = 6;
// Speeding up while steering hard at a crawl would throw the car sideways.
static const double STEERING_ACCEL = 2;
static const double STEERING_SLOPE = 0.1;

// Following aims to have the right speed this many steps on, and eases the pedal over this time.
enum { FOLLOW_PREVIEW = 10 };
static const double FOLLOW_LAG = 0.5;

// What is left between the bumpers after a full stop.
static const double STOP_MARGIN = 1.2;
// The spare stopping room may be used up this fast, and a shortfall is made good this fast.
static const double SPENDING_TIME = 0.6;
static const double REGAINING_TIME = 2.0;
static const double EARNEST_BRAKE = 2.5;
static const double FIRM_BRAKE = 4;
static const double RELEASE_JERK = 6;

static const Motion *motion_of(const Moment *moment) {
    return &moment->mover->motion;
}

static const Settings *settings_of(const Moment *moment) {
    return &moment->obstacles->world->settings;
}

static double soft_jerk(const Moment *moment) {
    double deficit = 1 - motion_of(moment)->speed / moment->obstacles->world->cruise;
    double share = mix(CRUISING_JERK_SHARE, 1, ramp(deficit, 0.2, 0.8));
    return settings_of(moment)->comfort_jerk * share;
}

static double jerk_to_accel(const Moment *moment, double accel) {
    return (accel - motion_of(moment)->accel) / STEP;
}

static double jerk_to_speed(const Moment *moment, double speed, double ease) {
    const Motion *motion = motion_of(moment);
    return jerk_to_accel(moment, motion_ease(speed - motion->speed, motion->accel, ease, STEP));
}

static bool between_lanes(const Moment *moment) {
    return fabs(motion_of(moment)->d - moment->candidate->aim.d) > 1;
}

// Reaches the speed in comfort.
static double cruise_at(const Moment *moment, double speed) {
    const Settings *settings = settings_of(moment);
    double soft = soft_jerk(moment);
    double most = settings->comfort_accel;
    if (between_lanes(moment) || fabs(motion_of(moment)->slope) > STEERING_SLOPE) {
        most = lesser(most, STEERING_ACCEL * (1 + ramp(motion_of(moment)->speed, 5, 15)));
    }
    double ease = EASING_SHARE * settings->comfort_jerk;
    double jerk =
        clamp(jerk_to_speed(moment, speed < CREEP ? 0 : speed, ease),
              jerk_to_accel(moment, -settings->comfort_brake), jerk_to_accel(moment, most));
    // Letting go of a pedal may be quicker than pressing one.
    double accel = motion_of(moment)->accel;
    return clamp(jerk, -greater(soft, lesser(accel / STEP, 1.2 * ease)),
                 greater(soft, lesser(-accel * 1.5, settings->comfort_jerk)));
}

static double drive_freely(const Moment *moment) {
    const World *world = moment->obstacles->world;
    const Motion *motion = motion_of(moment);
    const Aim *aim = &moment->candidate->aim;
    double cruise = world->cruise - UNDER_CRUISE;
    double bend =
        lesser(moment->shape->top_speed,
               road_shape(world->road, motion->s + BEND_PREVIEW * motion->speed).top_speed);
    double wanted = lesser(aim->speed, moment->candidate->wary_speed);
    double jerk = cruise_at(moment, lesser(lesser(wanted, bend), cruise));
    if (aim->effort == EFFORT_DASH) {
        jerk = jerk_to_speed(moment, lesser(bend, cruise), RELEASE_JERK);
    }
    // Whatever comfort says, the limit is not to be passed.
    double firmly = lesser(RELEASE_JERK, 0.8 * moment->envelope->most_jerk);
    return motion->accel > 0
               ? lesser(jerk, jerk_to_speed(moment, greater(cruise, motion->speed), firmly))
               : jerk;
}

static double gap_to(const Moment *moment, const Obstacle *leader) {
    return leader->s[moment->step] - moment->candidate->s[moment->step] -
           settings_of(moment)->car_length;
}

static double follow(const Moment *moment, const Obstacle *leader) {
    const Settings *settings = settings_of(moment);
    const Motion *motion = motion_of(moment);
    const double preview = FOLLOW_PREVIEW * STEP;
    int k = moment->step;
    double its_speed = leader->speed[k + FOLLOW_PREVIEW < STEPS ? k + FOLLOW_PREVIEW : STEPS];
    double gap =
        gap_to(moment, leader) + preview * ((leader->speed[k] + its_speed) / 2 - motion->speed);
    if (between_lanes(moment)) { // better near a standing car than across the line
        gap += greater(STANDING_GAP - 2 * STOP_MARGIN - settings->time_gap * its_speed, 0);
    }
    double speed = speed_behind(settings, gap, its_speed);
    if (speed < CREEP && motion->speed < 2 * CREEP) {
        return cruise_at(moment, 0);
    }
    double accel = greater((speed - motion->speed) / preview, -settings->comfort_brake);
    return greater((accel - motion->accel) / FOLLOW_LAG, -settings->comfort_jerk);
}

// How fast, in m/s, we may use up the room to stop behind a leader that could brake as `feared`.
static double may_spend(double room, double its_speed, double its_brake, double feared,
                        double regaining_time) {
    double spare = room + square(its_speed) / (2 * feared);
    return its_speed * (1 - its_brake / feared) +
           spare / (spare > 0 ? SPENDING_TIME : regaining_time);
}

// The highest jerk that leaves us able to stop if the leader brakes fully. A shortfall, as after a
// cut-in, is made good at leisure, but at once as far as firm braking would call for.
static double keep_able_to_stop(const Moment *moment, const Obstacle *leader) {
    const double probe = 0.1;
    const Motion *motion = motion_of(moment);
    double v = motion->speed;
    double a = motion->accel;
    double latency = moment->obstacles->latency;
    double ours = envelope_stop_distance(moment->envelope, v, a);
    double by_speed = (envelope_stop_distance(moment->envelope, v + probe, a) - ours) / probe;
    double by_accel = (envelope_stop_distance(moment->envelope, v, a + probe) - ours) / probe;
    double room = gap_to(moment, leader) - ours - v * latency - STOP_MARGIN;
    double spending = v + (by_speed + latency) * a;

    double its_speed = leader->speed[moment->step];
    double its_brake = obstacle_brake(leader, moment->step);
    double allowed = lesser(
        may_spend(room, its_speed, its_brake, FULL_BRAKE, REGAINING_TIME),
        may_spend(room, its_speed, its_brake, greater(its_brake, FIRM_BRAKE), SPENDING_TIME));
    return (allowed - spending) / greater(by_accel, 0.2);
}

// The highest speed at which our steering clears the leader even if it brakes fully; 0 if none.
static double speed_to_pass(const Moment *moment, const Obstacle *leader) {
    const double bumper_room = 0.5;
    const Steer *steer = &moment->mover->steer;
    double reach = settings_of(moment)->car_width + SIDE_ROOM;
    int k = moment->step;
    int steps = 0;
    // It may be on its way out of our lane, but it may also think again.
    for (; k + steps < STEPS; steps++) {
        double d = steer_d(steer, steer->speed * steps * STEP);
        if (lesser(fabs(d - leader->d[k + steps]), fabs(d - leader->d[k])) >= reach) {
            break;
        }
    }
    if (steps == 0) {
        return INFINITY;
    }
    double time = steps * STEP;
    double room = gap_to(moment, leader) - bumper_room + distance_braking(leader->speed[k], time);
    return room / time >= steer->speed ? room / time : 0;
}

static double mind(const Moment *moment, const Meeting *meeting) {
    const Obstacle *leader = meeting->obstacle;
    if (!meeting->parts) {
        return lesser(follow(moment, leader), keep_able_to_stop(moment, leader));
    }
    double passing = moment->step < meeting->step ? 0 : speed_to_pass(moment, leader);
    if (passing == INFINITY) {
        return INFINITY;
    }
    double behind = keep_able_to_stop(moment, leader);
    // One that brakes may be about to take the same way out. We do not speed up to pass it, and
    // if it brakes in earnest we stay able to stop behind it.
    if (passing > 0 && obstacle_brake(leader, 0) > EARNEST_BRAKE) {
        return behind;
    }
    if (passing > 0) {
        if (obstacle_brake(leader, moment->step) > PLAIN_BRAKE) {
            passing = lesser(passing, moment->mover->steer.speed);
        }
        return greater(behind, cruise_at(moment, passing));
    }
    // Until we are sure to get by, a standing car is given the room that pulling out will need.
    bool crawls = leader->speed[moment->step] < STEER_CRAWL_SPEED;
    return crawls ? lesser(behind, follow(moment, leader)) : behind;
}

double pilot_jerk(const Moment *moment) {
    const Candidate *candidate = moment->candidate;
    const Envelope *envelope = moment->envelope;
    Effort effort = candidate->aim.effort;
    double jerk = effort == EFFORT_BRAKE ? -INFINITY : drive_freely(moment);
    for (int i = 0; i < candidate->meeting_count && effort != EFFORT_BRAKE; i++) {
        const Meeting *meeting = &candidate->meetings[i];
        bool passed = gap_to(moment, meeting->obstacle) < -settings_of(moment)->car_length &&
                      moment->step >= meeting->step;
        bool outrun = effort == EFFORT_DASH && meeting->step > 0 &&
                      meeting->obstacle->s[0] < 4 * settings_of(moment)->car_length;
        if (meeting->ahead && meeting->obstacle->likely && !passed && !outrun) {
            jerk = lesser(jerk, mind(moment, meeting));
        }
    }
    jerk = clamp(jerk, jerk_to_accel(moment, -envelope->most_accel),
                 jerk_to_accel(moment, envelope->most_accel));
    // The brake must be off by the time that the car stands.
    jerk = greater(jerk, jerk_to_speed(moment, 0, lesser(RELEASE_JERK, 0.8 * envelope->most_jerk)));
    bool inches = motion_of(moment)->speed < INCHING_SPEED && motion_of(moment)->accel > -CREEP;
    double most = lesser(envelope->most_jerk, inches ? INCHING_JERK : INFINITY);
    return clamp(jerk, -most, most);
}
