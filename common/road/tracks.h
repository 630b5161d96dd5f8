// Other cars in the road's coordinates.
#pragma once

#include "motion.h"
#include "world.h"

#define FASTEST_TRACK 150.0

// Takes a row as exact. It goes by x, y, vx and vy alone: the simulator's own s and d are wrong
// near the wrap. Returns false for a car that is not near our stretch of road.
bool estimate_measure(const World *world, const Telemetry *telemetry, const Car *car,
                      Estimate *estimate);

// On the road or its verge, or on its way there.
bool estimate_is_near_road(const World *world, const Estimate *estimate);

// Whether a vehicle is going over the road, as someone on foot does, and not just changing lane.
// One that follows the road may leave a queue very steeply, but then does so slowly.
static inline bool moves_across(const Tuning *tuning, bool follows_road, double speed,
                                double d_rate) {
    const double least = follows_road ? 1.5 : 0.4;
    const double run = greater(2.5, tuning->their_sideways); // from which it need not be so steep
    return fabs(d_rate) > least && fabs(d_rate) > fabs(speed) * (fabs(d_rate) > run ? 0.4 : 1);
}

// The telemetry's tracks. A message from before the tracker has none, so its rows are measured, and
// then `telemetry_estimate` may return false.
static inline int telemetry_estimates(const Telemetry *telemetry) {
    return telemetry->tracked ? telemetry->track_count : telemetry->car_count;
}
bool telemetry_estimate(const World *world, const Telemetry *telemetry, int index,
                        Estimate *estimate);

// Gives each of those a track with everything but `advance` and `futures`.
void tracks_begin(const World *world, const Telemetry *telemetry, Prediction *prediction);

// The plainest prediction: every car keeps its speed along the road, and its sideways
// speed for `drift_time`.
void tracks_extrapolate(const World *world, const Telemetry *telemetry, double drift_time,
                        Prediction *prediction);

// How other drivers are expected to move, by prediction and in behaviour's longer forecast. Each
// makes for its cruising speed, but goes no faster than closes the error in its following gap.
// Multiplying by the inverse keeps a slow division out of the chain from one step to the next.
static inline double driver_accel(const Tuning *tuning, double speed, double cruise) {
    return lesser((cruise - speed) * (1 / tuning->closing_time), tuning->their_accel);
}

static inline double driver_speed_behind(const Tuning *tuning, double gap, double leader_speed,
                                         double headway) {
    double spare = gap - tuning->bumper_room - headway * leader_speed;
    return leader_speed + spare * (1 / tuning->closing_time);
}

// Reads a future's samples at any time, carrying on in a straight line past the last.
static inline double track_sample(const float samples[FUTURE_SAMPLES], double time) {
    double index = time / FUTURE_STEP;
    int before = (int)clamp(index, 0, FUTURE_SAMPLES - 2);
    return mix(samples[before], samples[before + 1], index - before);
}

// The same for d, which stays where the last sample leaves it.
static inline double future_d(const Future *future, double time) {
    return track_sample(future->d, lesser(time, (FUTURE_SAMPLES - 1) * FUTURE_STEP));
}

// Its own size, or else the settings'.
typedef struct {
    double length, width;
} Size;

static inline Size size_or_usual(const World *world, double length, double width) {
    return length > 0 ? (Size){length, width}
                      : (Size){world->settings.car_length, world->settings.car_width};
}

// Another's prediction stage may not have passed it on.
Size track_size(const World *world, const Telemetry *telemetry, const Track *track);

// How much further to the right than a car's a long vehicle's nose is, by its heading.
static inline double track_swing(const World *world, const Track *track) {
    const double steepest = 0.3;
    double slope = clamp(track->d_rate / greater(track->speed, LEAST_DIVISOR), -steepest, steepest);
    return slope * greater(track->length - world->settings.car_length, 0) / 2;
}

// A box that is no further than this over a line, and is not moving on across, is waiting at it.
#define ON_THE_LINE 0.1

// How far it is to the right of its lane's centre.
double lean_at(const World *world, Frenet place);

static inline double track_lean(const World *world, const Track *track) {
    return lean_at(world, (Frenet){track->s, track->d});
}

// The width that it may take up, with what a bend and its own heading add.
double track_width(const World *world, const Track *track, Size size);

// Whether it is going over the road, and has yet to get past this lane.
bool track_crosses(const World *world, const Track *track, int lane);

// Whether it does that, or stands or crawls, so that it is in the way of a car in this lane.
bool track_blocks(const World *world, const Track *track, Size size, int lane);

// To the planner, the end of a lane is a bollard that stands just before it. It has this id.
#define LANE_END INT32_MIN

// Makes that bollard, for a lane that ends ahead. `near` is the layout as seen from s.
bool track_lane_end(const World *world, const Layout *near, double s, int lane, Track *track);

const Future *track_likeliest(const Track *track);
