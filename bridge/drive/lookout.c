#include "lookout.h"

static const double RANGE = 250;
static const double BUMPER_ROOM = 1.5;
static const double HARDEST_BRAKE = 10; // any more is a glitch
static const double DRIFT_TIME = 0.5;

static double braking(const Lookout *before, const Track *track, double elapsed) {
    for (int i = 0; i < before->count && elapsed > 0; i++) {
        if (before->cars[i].id == track->id) {
            double brake = (before->cars[i].speed - track->speed) / elapsed;
            return brake > HARDEST_BRAKE ? 0 : greater(brake, 0);
        }
    }
    return 0;
}

static Sighting sighting_of(const World *world, const Telemetry *telemetry, const Track *track,
                            double brake) {
    Size size = track_size(world, telemetry, track);
    return (Sighting){track->id,
                      track->s,
                      track->d,
                      greater(track->speed, 0),
                      brake,
                      track->d_rate,
                      (size.length + world->settings.car_length) / 2,
                      (size.width + world->settings.car_width) / 2};
}

void lookout_update(Lookout *lookout, const World *world, const Telemetry *telemetry) {
    Sighting seen[MAX_CARS + MAX_LANES];
    int count = 0;
    double elapsed = (telemetry->tick - lookout->tick) * TICK;
    for (int i = 0; i < telemetry->car_count; i++) {
        Track track;
        if (!track_measure(world, telemetry, &telemetry->cars[i], &track)) {
            continue;
        }
        double ahead = road_ahead(world->road, telemetry->s, track.s);
        if (ahead > 0 && ahead < RANGE) {
            seen[count++] =
                sighting_of(world, telemetry, &track, braking(lookout, &track, elapsed));
        }
    }
    Layout near;
    world_layout_near(world, telemetry->s, &near);
    for (int lane = 0; lane < world->settings.lanes && near.count > 0; lane++) {
        Track end;
        if (track_lane_end(world, &near, telemetry->s, lane, &end) &&
            end.s - telemetry->s < RANGE) {
            seen[count++] = sighting_of(world, telemetry, &end, 0);
        }
    }
    memcpy(lookout->cars, seen, count * sizeof seen[0]);
    lookout->count = count;
    lookout->tick = telemetry->tick;
}

Sighting sighting_after(const Sighting *car, double time) {
    Sighting later = *car;
    double moving = car->brake > 0 ? lesser(time, car->speed / car->brake) : time;
    later.s += moving * (car->speed - car->brake * moving / 2);
    later.speed -= car->brake * moving;
    later.d += car->d_rate * lesser(time, DRIFT_TIME);
    return later;
}

static bool touches(const Sighting *car, const World *world, Frenet place, double time) {
    if (fabs(car->d - place.d) > car->side_reach) {
        return false;
    }
    double its_s = sighting_after(car, time).s;
    return fabs(road_ahead(world->road, place.s, its_s)) < car->reach + BUMPER_ROOM;
}

bool lookout_warns(const Lookout *lookout, const World *world, Frenet place, double time) {
    for (int i = 0; i < lookout->count; i++) {
        if (touches(&lookout->cars[i], world, place, time)) {
            return true;
        }
    }
    return !road_closed(world->road) && place.s > road_length(world->road);
}
