#include "pilot.h"

static const double EASING_SHARE = 0.8; // of the comfortable jerk, for ending an acceleration
static const double UNDER_CRUISE = 0.002;
static const double BEND_PREVIEW = 1.5;
// A speed to keep that is below this is not worth creeping for.
static const double CREEP = 0.4;

// At which we put our nose into the next lane, from behind a standing vehicle, until it is seen.
static const double NOSING_SPEED = 1.3;

// Following aims to have the right speed this many steps on, and eases the pedal over this time.
enum { FOLLOW_PREVIEW = 10, CAPPED_STEPS = 3 };
static const double FOLLOW_LAG = 0.5;

static const Motion *motion_of(const Moment *moment) {
    return &moment->mover->motion;
}

static const World *world_of(const Moment *moment) {
    return moment->obstacles->world;
}

static const Settings *settings_of(const Moment *moment) {
    return &moment->obstacles->world->settings;
}

static double soft_jerk(const Moment *moment) {
    double deficit = 1 - motion_of(moment)->speed / moment->obstacles->world->cruise;
    double share = mix(world_of(moment)->tuning.cruising_jerk, 1, ramp(deficit, 0.2, 0.8));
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

// Speeding up while steering hard at a crawl would throw the car sideways.
static double most_accel(const Moment *moment) {
    const double level = 0.1;
    const Motion *motion = motion_of(moment);
    double most = settings_of(moment)->comfort_accel;
    if (!between_lanes(moment) && fabs(motion->slope) < level) {
        return most;
    }
    double steepness = fabs(motion->slope) + fabs(motion->curve);
    double restraint =
        ramp(steepness, 0.25, 0.6) * ramp(motion->speed / STEER_CRAWL_SPEED, 0.4, 0.7);
    return lesser(most, world_of(moment)->tuning.steering_accel * (1 + ramp(motion->speed, 5, 15)) *
                            (1 - restraint));
}

// Reaches the speed in comfort.
static double cruise_at(const Moment *moment, double speed) {
    const Settings *settings = settings_of(moment);
    double soft = soft_jerk(moment);
    double most = most_accel(moment);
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
    double wanted = lesser(aim->speed, moment->candidate->passing_speed);
    double jerk = cruise_at(moment, lesser(lesser(wanted, bend), cruise));
    if (aim->effort == EFFORT_DASH) {
        jerk = jerk_to_speed(moment, lesser(bend, cruise), envelope_release_jerk(moment->envelope));
    }
    // Whatever comfort says, the limit is not to be passed.
    double firmly = envelope_release_jerk(moment->envelope);
    return motion->accel > 0
               ? lesser(jerk, jerk_to_speed(moment, greater(cruise, motion->speed), firmly))
               : jerk;
}

static double gap_to(const Moment *moment, const Obstacle *leader) {
    return leader->s[moment->step] - moment->candidate->s[moment->step] -
           obstacle_reach(world_of(moment), leader);
}

// Until others have seen us in a lane, they may take it too.
static bool is_unseen(const Moment *moment) {
    return moment->step * STEP < moment->candidate->seen_at;
}

// What we want behind a leader that is stopping, beyond the gap that we would leave anyway.
static double room_to_pull_out(const Moment *moment, const Obstacle *leader, double anyway) {
    double stopping = ramp(leader->speed[STEPS], STEER_CRAWL_SPEED, 0) *
                      ramp(leader->speed[moment->step], world_of(moment)->cruise / 2, 0);
    return between_lanes(moment) && !is_unseen(moment)
               ? 0
               : stopping * greater(pull_out_gap(world_of(moment)) - anyway, 0);
}

static double follow(const Moment *moment, const Obstacle *leader) {
    const Settings *settings = settings_of(moment);
    const Motion *motion = motion_of(moment);
    const double preview = FOLLOW_PREVIEW * STEP;
    int k = moment->step;
    double its_speed = leader->speed[k + FOLLOW_PREVIEW < STEPS ? k + FOLLOW_PREVIEW : STEPS];
    double gap =
        gap_to(moment, leader) + preview * ((leader->speed[k] + its_speed) / 2 - motion->speed);
    if (between_lanes(moment) &&
        !is_unseen(moment)) { // better near a standing car than across the line
        gap +=
            greater(world_of(moment)->tuning.standing_gap -
                        2 * world_of(moment)->tuning.stop_margin - settings->time_gap * its_speed,
                    0);
    }
    double speed = following_speed(
        world_of(moment),
        gap - room_to_pull_out(moment, leader, world_of(moment)->tuning.standing_gap), its_speed);
    if (speed < CREEP && motion->speed < 2 * CREEP) {
        return cruise_at(moment, 0);
    }
    double accel = greater((speed - motion->speed) / preview, -settings->comfort_brake);
    return greater((accel - motion->accel) / FOLLOW_LAG, -settings->comfort_jerk);
}

// Our distance to a full stop, and how it grows with speed and with acceleration.
typedef struct {
    double distance, by_speed, by_accel;
} Braking;

static Braking measure_stop(const Moment *moment) {
    const double probe = 0.1;
    const Motion *motion = motion_of(moment);
    Stopper us = {motion->speed, motion->accel, moment->envelope->stop_brake,
                  moment->envelope->stop_jerk, moment->obstacles->shield->bound * TICK};
    Stopper faster = us;
    Stopper harder = us;
    faster.speed += probe;
    harder.accel += probe;
    double distance = safety_stop_distance(&us);
    return (Braking){distance, (safety_stop_distance(&faster) - distance) / probe,
                     (safety_stop_distance(&harder) - distance) / probe};
}

// The highest jerk that leaves us able to stop behind a leader that brakes fully, or behind a
// threat that cuts in and goes on braking as it is. A small shortfall is made good at leisure.
static double keep_able_to_stop(const Moment *moment, const Braking *stop, const Obstacle *other,
                                bool threat, double room) {
    const Tuning *tuning = &world_of(moment)->tuning;
    const Motion *motion = motion_of(moment);
    double its_speed = other->speed[moment->step];
    // A threat that only touches its brakes is no reason for us to.
    int steps = threat ? clamp_int(STEPS - moment->step, 1, FOLLOW_PREVIEW) : 1;
    double its_brake =
        greater((its_speed - other->speed[moment->step + steps]) / (steps * STEP), 0);
    double feared = threat ? greater(its_brake, tuning->their_brake / 2) : tuning->full_brake;
    double gap = gap_to(moment, other);
    double closing = motion->speed - its_speed;
    if (threat && gap < tuning->cut_in_gap) {
        gap = tuning->cut_in_gap;
        closing = 0;
    }
    double spare = gap + square(its_speed) / (2 * feared) - stop->distance - tuning->stop_margin;
    spare = spare > 0 ? greater(spare - room, 0) : spare; // it is given up before we brake for it
    double time = spare > 0 ? tuning->spending_time
                            : mix(tuning->regain_time, tuning->spending_time,
                                  ramp(-spare, 0, tuning->cut_in_gap));
    double spending = closing + its_speed * its_brake / feared + stop->by_speed * motion->accel;
    return (spare / time - spending) / greater(stop->by_accel, 0.2);
}

// The highest speed at which our nose clears the leader even if it brakes fully; 0 if none.
static double speed_to_pass(const Moment *moment, const Obstacle *leader) {
    const double bumper_room = 0.5;
    const World *world = world_of(moment);
    const Steer *steer = &moment->mover->steer;
    double reach = obstacle_side_reach(world, leader) + world->tuning.side_room;
    int k = moment->step;
    int steps = 0;
    // It may be on its way out of our lane, but it may also think again.
    for (Motion there; k + steps < STEPS; steps++) {
        steer_apply(steer, steer->speed * steps * STEP, &there);
        double d = there.d + there.slope * world->settings.car_length / 2;
        if (lesser(fabs(d - leader->d[k + steps]), fabs(d - leader->d[k])) >= reach &&
            !obstacle_fills(world, leader, d)) {
            break;
        }
    }
    if (steps == 0) {
        return INFINITY;
    }
    double time = steps * STEP;
    if (k + steps == STEPS && obstacle_fills(world, leader, steer->target)) {
        return 0;
    }
    double room =
        gap_to(moment, leader) - bumper_room + safety_least_advance(world, leader->speed[k], time);
    return room / time >= steer->speed ? room / time : 0;
}

static double mind(const Moment *moment, const Braking *stop, const Obstacle *leader,
                   const Meeting *meeting) {
    if (meeting->threat) {
        return keep_able_to_stop(moment, stop, leader, true, 0);
    }
    double passing =
        !meeting->parts || moment->step < meeting->step ? 0 : speed_to_pass(moment, leader);
    double anyway = world_of(moment)->tuning.stop_margin;
    double behind = keep_able_to_stop(moment, stop, leader, false,
                                      passing > 0 ? 0 : room_to_pull_out(moment, leader, anyway));
    if (!meeting->parts) {
        bool dashes = moment->candidate->aim.effort == EFFORT_DASH;
        return dashes ? behind : lesser(behind, follow(moment, leader));
    }
    bool crawls = leader->speed[moment->step] < STEER_CRAWL_SPEED;
    if (passing > 0 && passing < INFINITY && crawls && is_unseen(moment)) {
        return lesser(behind, greater(follow(moment, leader), cruise_at(moment, NOSING_SPEED)));
    }
    if (passing > 0) {
        return passing == INFINITY ? INFINITY : greater(behind, cruise_at(moment, passing));
    }
    // Until we are sure to get by, a standing car is given the room that pulling out will need.
    return crawls ? lesser(behind, follow(moment, leader)) : behind;
}

double pilot_jerk(const Moment *moment) {
    const Candidate *candidate = moment->candidate;
    const Envelope *envelope = moment->envelope;
    Effort effort = candidate->aim.effort;
    double jerk = effort == EFFORT_BRAKE ? -INFINITY : drive_freely(moment);
    Braking stop = measure_stop(moment);
    for (int i = 0; i < candidate->leader_count && effort != EFFORT_BRAKE; i++) {
        const Obstacle *leader = &moment->obstacles->at[candidate->leaders[i]];
        const Meeting *meeting = &candidate->meetings[candidate->leaders[i]];
        bool passed = leader->s[moment->step] <= candidate->s[moment->step];
        if (!passed || (!meeting->threat && moment->step < meeting->step)) {
            jerk = lesser(jerk, mind(moment, &stop, leader, meeting));
        }
    }
    jerk = moment->step < CAPPED_STEPS ? lesser(jerk, candidate->aim.most_jerk) : jerk;
    jerk = clamp(jerk, jerk_to_accel(moment, -envelope->most_accel),
                 jerk_to_accel(moment, envelope->most_accel));
    // The brake must be off by the time that the car stands.
    jerk = greater(jerk, jerk_to_speed(moment, 0, envelope_release_jerk(envelope)));
    return envelope_limit_jerk(envelope, motion_of(moment), jerk);
}
