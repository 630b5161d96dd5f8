#include "tracker.h"

#include "tracks.h"

// After a longer gap the last prediction says nothing about acceleration.
static const double LONGEST_GAP = 1;
// A car further than this from where it was expected has been reused under the same id.
static const double GATE_ALONG = 4;
static const double GATE_ACROSS = 2.5;
// The simulator gives a new car's first speed in mph. No real one comes this far over the limit.
static const double GLITCH_OVER_LIMIT = 1.7;
static const double HARDEST = 10;
static const double STEADY_ACCEL = 0.5;
static const double HALTED = 0.5; // m/s
// A newly placed car takes a moment to settle to its own speed.
enum { SETTLING_TICKS = 20, OLDEST = 1000000 };

static const Track *find_earlier(const Inputs *inputs, const Track *track, double dt) {
    const Prediction *before = inputs->prediction;
    for (int i = 0; before && dt <= LONGEST_GAP && i < before->track_count; i++) {
        const Track *old = &before->tracks[i];
        if (old->id == track->id && fabsf(old->d - track->d) < GATE_ACROSS &&
            fabs(road_ahead(inputs->world->road, old->s + track->speed * dt, track->s)) <
                GATE_ALONG) {
            return old;
        }
    }
    return NULL;
}

static void begin_track(const Settings *settings, Track *track) {
    if (track->speed > GLITCH_OVER_LIMIT * settings->speed_limit) {
        track->speed *= (float)MPH;
        track->d_rate *= (float)MPH;
    }
    track->cruise = track->speed;
}

static double filter(double old, double seen, double dt, double time_constant) {
    return mix(old, seen, dt / (dt + time_constant));
}

// One that has stopped part-way across a line has not parked there, and is waited for.
static double steady_memory(const World *world, const Track *track) {
    const double patience = 3; // times as long
    bool halted =
        track->speed < HALTED &&
        fabs(track_lean(world, track)) > world->tuning.drift_doubtful * world->settings.lane_width;
    return world->tuning.cruise_filter * (halted ? patience : 1);
}

static void carry_track(const World *world, const Track *old, int ticks, Track *track) {
    const Tuning *tuning = &world->tuning;
    double dt = ticks * TICK;
    track->age = clamp_int(old->age, 0, OLDEST) + ticks;
    // The first speed may have been a glitch, so the first difference means nothing.
    if (old->age == 0) {
        return;
    }
    double seen = ticks > 0 ? clamp((track->speed - old->speed) / dt, -HARDEST, HARDEST) : 0;
    double surprise = ramp(fabs(seen - old->accel), 1, 3);
    track->accel =
        (float)filter(old->accel, seen, dt, mix(tuning->accel_filter, 2 * TICK, surprise));

    double memory =
        fabsf(track->accel) < STEADY_ACCEL ? steady_memory(world, track) : tuning->cruise_memory;
    memory = track->speed > old->cruise ? tuning->cruise_filter / 3 : memory;
    if (track->age > SETTLING_TICKS) {
        track->cruise = (float)filter(old->cruise, track->speed, dt, memory);
    }
}

void tracker_update(const Inputs *inputs, Prediction *out) {
    const Telemetry *telemetry = inputs->telemetry;
    const Prediction *before = inputs->prediction;
    int ticks = before ? clamp_int(telemetry->tick - before->tick, 0, OLDEST) : 0;
    out->tick = telemetry->tick;
    out->previous = before ? before->header.frame : 0;
    out->track_count = 0;
    for (int i = 0; i < telemetry->car_count; i++) {
        Track *track = &out->tracks[out->track_count];
        if (!track_measure(inputs->world, telemetry, &telemetry->cars[i], track)) {
            continue;
        }
        out->track_count++;
        const Track *old = find_earlier(inputs, track, ticks * TICK);
        if (old) {
            carry_track(inputs->world, old, ticks, track);
        } else {
            begin_track(&inputs->world->settings, track);
        }
    }
}
