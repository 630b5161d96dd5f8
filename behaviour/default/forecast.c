#include "forecast.h"

#include <string.h>

#include "safety.h"
#include "tracks.h"

static const double SIGHT_BEHIND = 150;
static const double SIGHT_AHEAD = 350;
// Past these steps a car's cruising speed is a better guide than its present motion.
enum { PREDICTED_STEPS = 3 };
// A vehicle that leaves a jam makes for this share of our cruising speed.
static const double FLOWING = 0.85;
// On average, vehicles follow this many seconds further back than they close up to.
static const double SLACK = 0.35;
static const double MOVING_OFF_ACCEL = 0.5;

typedef struct {
    const Track *track;
    double at, length;
} Member;

// Cars behind matter less than cars ahead.
static double remoteness(double at) {
    return at < 0 ? -2 * at : at;
}

// Keeps the nearest cars, in order from the rear.
static int add_member(Member *members, int count, Member member) {
    int k = count++;
    for (; k > 0 && members[k - 1].at > member.at; k--) {
        members[k] = members[k - 1];
    }
    members[k] = member;
    if (count > QUEUE_LENGTH && remoteness(members[0].at) > remoteness(members[count - 1].at)) {
        memmove(members, members + 1, QUEUE_LENGTH * sizeof *members);
    }
    return count < QUEUE_LENGTH ? count : QUEUE_LENGTH;
}

// The speed that it would have at step k on a clear road, from `speed` a step before.
static double unhindered_speed(const World *world, const Track *track, double speed, int k) {
    const Tuning *tuning = &world->tuning;
    bool moves_off = track->accel > MOVING_OFF_ACCEL || k > tuning->jam_wait;
    bool jammed = track->id != LANE_END && track->speed < tuning->jam_share * world->cruise;
    double wanted = greater(track->cruise, jammed && moves_off ? FLOWING * world->cruise : 0);
    return speed + lesser((wanted - speed) / tuning->closing_time, tuning->speed_up);
}

static void follow(const Inputs *inputs, const Layout *near, const Member *member,
                   const Forecast *leader, double spacing, Forecast *car) {
    const Track *track = member->track;
    const Tuning *tuning = &inputs->world->tuning;
    double begins = inputs->telemetry->committed * TICK;
    car->id = track->id;
    car->reach = (member->length + inputs->world->settings.car_length) / 2;
    car->restless = track->future_count > 1;
    for (int k = 0; k < PREDICTED_STEPS; k++) {
        double advance = track_sample(track->advance, begins + k);
        car->s[k] = (float)(member->at + advance);
        car->speed[k] = (float)greater(
            (track_sample(track->advance, begins + k + FUTURE_STEP) - advance) / FUTURE_STEP, 0);
    }
    for (int k = PREDICTED_STEPS; k < FORECAST_STEPS; k++) {
        double speed = lesser(unhindered_speed(inputs->world, track, car->speed[k - 1], k),
                              layout_speed(near, car->s[k - 1], ZONE_BRAKE));
        if (leader) {
            double spare = leader->s[k - 1] - car->s[k - 1] - spacing -
                           (tuning->their_headway + SLACK) * leader->speed[k];
            speed = lesser(speed, leader->speed[k] + spare / tuning->closing_time);
        }
        car->speed[k] = (float)greater(speed, 0);
        car->s[k] = car->s[k - 1] + (car->speed[k - 1] + car->speed[k]) / 2;
    }
}

void forecast_lane(const Inputs *inputs, const Layout *near, int lane, Queue *queue) {
    const World *world = inputs->world;
    const Motion *start = &inputs->telemetry->start;
    Member members[QUEUE_LENGTH + 1];
    queue->count = 0;
    for (int i = 0; i < inputs->prediction->track_count; i++) {
        const Track *track = &inputs->prediction->tracks[i];
        double at = road_ahead(world->road, start->s, track->s);
        if (track_likeliest(track)->lane == lane && at > -SIGHT_BEHIND && at < SIGHT_AHEAD) {
            double length = track_size(world, inputs->telemetry, track).length;
            queue->count = add_member(members, queue->count, (Member){track, at, length});
        }
    }
    Track end;
    if (track_lane_end(world, near, start->s, lane, &end)) {
        Member member = {&end, end.s - start->s, world->settings.car_length};
        queue->count = add_member(members, queue->count, member);
    }
    bool ours = lane == inputs->telemetry->plan.lane;
    for (int i = queue->count - 1; i >= 0; i--) {
        bool has_leader = i + 1 < queue->count;
        // The car behind us must leave our place free.
        bool behind_us = ours && has_leader && members[i].at < 0 && members[i + 1].at >= 0;
        double spacing =
            (members[i].length + members[i + has_leader].length) / 2 + world->tuning.bumper_room;
        if (behind_us) {
            spacing +=
                world->settings.car_length + following_gap(world, members[i + 1].track->cruise);
        }
        follow(inputs, near, &members[i], has_leader ? &queue->cars[i + 1] : NULL, spacing,
               &queue->cars[i]);
    }
}
