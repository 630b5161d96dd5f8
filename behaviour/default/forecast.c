#include "forecast.h"

#include <string.h>

#include "gaps.h"
#include "tracks.h"

static const double SIGHT_BEHIND = 150;
static const double SIGHT_AHEAD = 350;
// Past these steps a car's cruising speed is a better guide than its present motion.
enum { PREDICTED_STEPS = 3 };
static const double RECOVERY_SHARE = 0.5; // of the way to its cruising speed, in each step
static const double RECOVERY_ACCEL = 2;
// A car below this share of our cruising speed is in a jam. It waits so long, and then makes for
// the second share.
static const double JAMMED = 0.65;
static const double FLOWING = 0.85;
enum { WAITING_STEPS = 6 };
static const double MOVING_OFF_ACCEL = 0.5;
static const double STOPPING_BRAKE = 2;
static const double PLAIN_LOSS = 4; // of speed, beyond what following causes
static const double HINDERING_TIME = 4;
// Others follow at this many seconds and metres, and close an error in that over this time.
static const double HEADWAY = 1.0;
static const double STANDING_ROOM = 2;
static const double CLOSING_TIME = 2;

typedef struct {
    const Track *track;
    double at;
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

// It brakes, though nothing ahead calls for it.
static bool is_stopping(const Member *member, const Forecast *leader) {
    const Track *track = member->track;
    bool unhindered = !leader || leader->speed[0] > track->speed + PLAIN_LOSS ||
                      leader->s[0] - member->at > HINDERING_TIME * track->cruise;
    return unhindered && track->accel < -STOPPING_BRAKE &&
           track->cruise > track->speed + PLAIN_LOSS / 2;
}

// The speed that it would have at step k on a clear road, from `speed` a step before.
static double unhindered_speed(const World *world, const Track *track, double speed, int k) {
    double wanted = track->cruise;
    bool moves_off = track->accel > MOVING_OFF_ACCEL;
    // Nobody crawls for long by choice.
    if ((moves_off || k > WAITING_STEPS) && track->speed < JAMMED * world->cruise) {
        wanted = greater(wanted, FLOWING * world->cruise);
    }
    return lesser(mix(speed, wanted, RECOVERY_SHARE), speed + RECOVERY_ACCEL);
}

static void follow(const Inputs *inputs, const Member *member, const Forecast *leader,
                   double spacing, Forecast *car) {
    const Track *track = member->track;
    double begins = inputs->telemetry->committed * TICK;
    car->id = track->id;
    car->restless = track->future_count > 1;
    car->braking = track->accel < -1;
    for (int k = 0; k < PREDICTED_STEPS; k++) {
        double advance = track_sample(track->advance, begins + k);
        car->s[k] = (float)(member->at + advance);
        car->speed[k] = (float)greater(
            (track_sample(track->advance, begins + k + FUTURE_STEP) - advance) / FUTURE_STEP, 0);
    }
    bool stopping = is_stopping(member, leader);
    for (int k = PREDICTED_STEPS; k < FORECAST_STEPS; k++) {
        double speed = stopping && k <= WAITING_STEPS
                           ? lesser(car->speed[k - 1], track->speed + track->accel * (float)k)
                           : unhindered_speed(inputs->world, track, car->speed[k - 1], k);
        if (leader) {
            double spare = leader->s[k - 1] - car->s[k - 1] - spacing - HEADWAY * leader->speed[k];
            speed = lesser(speed, leader->speed[k] + spare / CLOSING_TIME);
        }
        car->speed[k] = (float)greater(speed, 0);
        car->s[k] = car->s[k - 1] + (car->speed[k - 1] + car->speed[k]) / 2;
    }
}

void forecast_lane(const Inputs *inputs, int lane, Queue *queue) {
    const World *world = inputs->world;
    const Motion *start = &inputs->telemetry->start;
    Member members[QUEUE_LENGTH + 1];
    queue->count = 0;
    for (int i = 0; i < inputs->prediction->track_count; i++) {
        const Track *track = &inputs->prediction->tracks[i];
        double at = road_ahead(world->road, start->s, track->s);
        if (track_likeliest(track)->lane == lane && at > -SIGHT_BEHIND && at < SIGHT_AHEAD) {
            queue->count = add_member(members, queue->count, (Member){track, at});
        }
    }
    bool ours = lane == inputs->telemetry->plan.lane;
    for (int i = queue->count - 1; i >= 0; i--) {
        bool has_leader = i + 1 < queue->count;
        // The car behind us must leave our place free.
        bool behind_us = ours && has_leader && members[i].at < 0 && members[i + 1].at >= 0;
        double spacing = world->settings.car_length + STANDING_ROOM;
        if (behind_us) {
            spacing += world->settings.car_length +
                       gap_to_follow(&world->settings, members[i + 1].track->cruise);
        }
        follow(inputs, &members[i], has_leader ? &queue->cars[i + 1] : NULL, spacing,
               &queue->cars[i]);
    }
}
