// Samples end states, joins each to the path's end by quintics, and takes the cheapest that keeps
// the limits. After Werling, Ziegler, Kammel and Thrun, ICRA 2010.
#include "path_extension.h"
#include "tracks.h"

enum { LOW = 25, ADDED = 25 };
static const double AHEAD = 30;
static const double MOST_ACCEL = 9.7; // the judge's rounding adds a little
static const double CHECK_STEP = 0.1;
static const double COLLISION_WEIGHT = 1000;
static const double SPEED_WEIGHT = 50;
static const double CENTRE_WEIGHT = 25;
// The three above leave many ties, which the smoothest wins.
static const double ACCEL_WEIGHT = 1;
static const double COLLISION_ROOM = 1;

typedef struct {
    Quintic along, across;
    double cost;
} Sample;

static bool collides(const Extension *end, double time, double along, double d) {
    const Prediction *prediction = end->inputs->prediction;
    const World *world = end->inputs->world;
    for (int i = 0; prediction && i < prediction->track_count; i++) {
        const Track *track = &prediction->tracks[i];
        double its_s = track->s + track_sample(track->advance, end->time + time);
        if (fabs(road_ahead(world->road, end->s + along, its_s)) <
                world->settings.car_length + COLLISION_ROOM &&
            fabs(future_d(track_likeliest(track), end->time + time) - d) <
                world->settings.car_width) {
            return true;
        }
    }
    return false;
}

static void consider(const Extension *end, State to, double d, double duration, double wanted_speed,
                     Sample *best) {
    const World *world = end->inputs->world;
    // At its end and on average, since only the first part of a sample is ever driven.
    double speed_error = (fabs(to.rate - wanted_speed) + fabs(to.at / duration - wanted_speed)) / 2;
    Sample sample = {quintic_between(end->along, to, duration),
                     quintic_between(end->across, (State){d}, duration),
                     SPEED_WEIGHT * speed_error + CENTRE_WEIGHT * fabs(d - end->target_d)};
    double peak = 0;
    bool hit = false;
    for (int k = 1; k * CHECK_STEP <= duration && sample.cost < best->cost; k++) {
        State along = quintic_at(&sample.along, k * CHECK_STEP);
        State across = quintic_at(&sample.across, k * CHECK_STEP);
        double bend = square(along.rate) * road_shape(world->road, end->s + along.at).curvature;
        peak = greater(peak, sqrt(square(along.accel) + square(across.accel - bend)));
        if (along.rate < 0 || peak > MOST_ACCEL ||
            square(along.rate) + square(across.rate) > square(world->cruise)) {
            return;
        }
        hit = hit || collides(end, k * CHECK_STEP, along.at, across.at);
    }
    sample.cost += ACCEL_WEIGHT * peak + COLLISION_WEIGHT * hit;
    *best = sample.cost < best->cost ? sample : *best;
}

static void sample_keeping_speed(const Extension *end, double d, Sample *best) {
    for (int change = -10; change <= 10; change++) {
        for (int tenths = 10; tenths <= 30; tenths++) {
            State to = {AHEAD, end->target_speed + change};
            consider(end, to, d, tenths / 10.0, end->target_speed, best);
        }
    }
}

static void sample_following(const Extension *end, const Track *leader, double d, Sample *best) {
    const World *world = end->inputs->world;
    for (int halves = 2; halves <= 14; halves++) {
        double its_s = leader->s + track_sample(leader->advance, end->time + halves / 2.0);
        double ahead = road_ahead(world->road, end->s, its_s) - world->settings.car_length;
        consider(end, (State){ahead - end->option.gap, leader->speed}, d, halves / 2.0,
                 leader->speed, best);
    }
}

void plan_sampled_quintic(const Inputs *inputs, Path *out) {
    const double slowest_move = 3;
    Extension end = extension_begin(inputs, out);
    if (out->count >= extension_least_points(inputs, LOW)) {
        return;
    }
    const Track *leader =
        end.option.gap > 0 ? extension_leader(inputs, inputs->prediction, end.option.lane) : NULL;
    // If no sample keeps the limits, as at a crawl, the speed is simply ramped.
    Sample best = {extension_ramp(&end, end.target_speed),
                   quintic_between(end.across, (State){end.target_d}, slowest_move), INFINITY};
    // A whole lane in 30 m is often too sharp, so half way is sampled too.
    const double ds[] = {end.target_d, (end.across.at + end.target_d) / 2};
    for (int i = 0; i < COUNT_OF(ds); i++) {
        if (leader) {
            sample_following(&end, leader, ds[i], &best);
        } else if (end.target_speed > AHEAD / slowest_move) {
            sample_keeping_speed(&end, ds[i], &best);
        }
    }
    extension_add(&end, &best.along, &best.across, ADDED, out);
}
