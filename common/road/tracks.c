#include "tracks.h"

#include "steer.h"

static const double SIGHT = 1000;
// A car this far outside the lanes is parked, or on another road.
static const double VERGE = 3;
// One that is further off counts if it would be there within this time.
static const double HEADING_TIME = 8;
// Between these speeds a vehicle's velocity stops showing its heading.
static const double SHOWS_HEADING = 1;
static const double SHOWS_NONE = 0.3;
enum { SOON = 3 }; // samples of a future
// And between these distances from its lane's centre, it may have stopped in a turn.
static const double SURELY_STRAIGHT = 0.2;
static const double MAYBE_ASKEW = 0.7;

bool estimate_is_near_road(const World *world, const Estimate *estimate) {
    double width = world->settings.lanes * world->settings.lane_width;
    double later = estimate->d + estimate->d_rate * HEADING_TIME;
    return greater(estimate->d, later) >= -VERGE && lesser(estimate->d, later) <= width + VERGE &&
           fabs(estimate->d - width / 2) < SIGHT / 2;
}

static bool measure_at(const World *world, const Car *car, Frenet place, Estimate *estimate) {
    Point along = road_direction(world->road, place.s);
    double speed = clamp(car->vx * along.x + car->vy * along.y, -FASTEST_TRACK, FASTEST_TRACK);
    double d_rate = clamp(car->vx * along.y - car->vy * along.x, -FASTEST_TRACK, FASTEST_TRACK);
    *estimate = (Estimate){
        .id = car->id,
        .s = place.s,
        .d = (float)place.d,
        .speed = (float)speed,
        .d_rate = (float)d_rate,
        .cruise = (float)speed,
        .length = (float)car->length,
        .width = (float)car->width,
    };
    return estimate_is_near_road(world, estimate);
}

bool estimate_measure(const World *world, const Telemetry *telemetry, const Car *car,
                      Estimate *estimate) {
    const Road *road = world->road;
    Point at = {car->x, car->y};
    Point own = {telemetry->x, telemetry->y};
    if (point_distance(at, own) > SIGHT) {
        return false;
    }
    double width = world->settings.lanes * world->settings.lane_width;
    Point heading = road_direction(road, telemetry->s);
    double ahead = (at.x - own.x) * heading.x + (at.y - own.y) * heading.y;
    Frenet place = road_locate_near(road, at, telemetry->s + ahead);
    if (place.d < -VERGE || place.d > width + VERGE) {
        place = road_locate(road, at); // it may be round a hairpin
    }
    return measure_at(world, car, place, estimate);
}

bool telemetry_estimate(const World *world, const Telemetry *telemetry, int index,
                        Estimate *estimate) {
    if (!telemetry->tracked) {
        return estimate_measure(world, telemetry, &telemetry->cars[index], estimate);
    }
    *estimate = telemetry->tracks[index];
    return true;
}

void tracks_begin(const World *world, const Telemetry *telemetry, Prediction *prediction) {
    prediction->tick = telemetry->tick;
    prediction->previous = 0;
    prediction->track_count = 0;
    for (int i = 0; i < telemetry_estimates(telemetry); i++) {
        Estimate it;
        if (telemetry_estimate(world, telemetry, i, &it)) {
            prediction->tracks[prediction->track_count++] =
                (Track){it.id,
                        it.age,
                        it.s,
                        it.d,
                        it.speed,
                        it.accel,
                        it.d_rate,
                        it.cruise,
                        .length = it.length,
                        .width = it.width,
                        .follows_road = it.follows_road};
        }
    }
}

void tracks_extrapolate(const World *world, const Telemetry *telemetry, double drift_time,
                        Prediction *prediction) {
    tracks_begin(world, telemetry, prediction);
    for (int i = 0; i < prediction->track_count; i++) {
        Track *track = &prediction->tracks[i];
        track->accel = 0;
        track->cruise = track->speed;
        Shape shape = road_shape(world->road, track->s);
        Future *future = &track->futures[track->future_count++];
        for (int k = 0; k < FUTURE_SAMPLES; k++) {
            double time = k * FUTURE_STEP;
            track->advance[k] = (float)(track->speed * time / shape_scale(&shape, track->d));
            future->d[k] = (float)(track->d + track->d_rate * lesser(time, drift_time));
        }
        future->weight = 1;
        future->lane = lane_at(&world->settings, future_d(future, 1));
    }
}

Size track_size(const World *world, const Telemetry *telemetry, const Track *track) {
    Size size = {track->length, track->width};
    for (int i = 0; i < telemetry->car_count && size.length == 0; i++) {
        if (telemetry->cars[i].id == track->id) {
            size = (Size){telemetry->cars[i].length, telemetry->cars[i].width};
            break;
        }
    }
    return size_or_usual(world, size.length, size.width);
}

// Cars keep to the chords, to the smooth road, or between the two.
double lean_at(const World *world, Frenet place) {
    double judged = road_judged_d(world->road, place);
    double centre = lane_centre(&world->settings, lane_at(&world->settings, judged));
    return clamp(0, lesser(judged, place.d) - centre, greater(judged, place.d) - centre);
}

double track_width(const World *world, const Track *track, Size size) {
    // A long vehicle is a chord of its bend, and its ends swing out as it turns.
    double bulge = greater(square(size.length) - square(world->settings.car_length), 0) / 4 *
                       fabs(road_shape(world->road, track->s).curvature) +
                   2 * fabs(track_swing(world, track));
    // Telemetry gives no heading, so a car that has stopped part-way across may stand at any angle.
    // One that is about to stop counts already, or it would grow while we steer round it.
    double soon = (track->advance[SOON + 1] - track->advance[SOON]) / FUTURE_STEP;
    double standing = ramp(lesser(track->speed, soon), SHOWS_HEADING, SHOWS_NONE);
    double askew =
        standing > 0 ? standing * ramp(fabs(track_lean(world, track)), SURELY_STRAIGHT, MAYBE_ASKEW)
                     : 0;
    return size.width + bulge + 2 * world->tuning.askew * askew;
}

bool track_crosses(const World *world, const Track *track, int lane) {
    double way = (lane_centre(&world->settings, lane) - track->d) * copysign(1, track->d_rate);
    return moves_across(&world->tuning, track->follows_road, track->speed, track->d_rate) &&
           way > 0 && way < fabsf(track->d_rate) * HEADING_TIME;
}

bool track_blocks(const World *world, const Track *track, Size size, int lane) {
    const Settings *settings = &world->settings;
    double apart = fabs(track->d - lane_centre(settings, lane));
    double play = (settings->lane_width - settings->car_width) / 4; // by which we can keep aside
    if (track_crosses(world, track, lane)) {
        return true;
    }
    return track->speed < STEER_CRAWL_SPEED &&
           (apart < (settings->lane_width + size.width) / 2 - ON_THE_LINE ||
            apart + play < (settings->car_width + track_width(world, track, size)) / 2 +
                               world->tuning.side_room);
}

bool track_lane_end(const World *world, const Layout *near, double s, int lane, Track *track) {
    double left = layout_lane_left(near, lane, 0);
    if (left == 0 || left > SIGHT) {
        return false;
    }
    // A car that waits behind it has room to be off the line before the lane ends.
    *track = (Track){.id = LANE_END,
                     .s = s + left - 2 * world->settings.car_length,
                     .length = 1,
                     .width = 1,
                     .d = (float)lane_centre(&world->settings, lane),
                     .future_count = 1,
                     .futures = {{lane, 1}}};
    for (int k = 0; k < FUTURE_SAMPLES; k++) {
        track->futures[0].d[k] = track->d;
    }
    return true;
}

const Future *track_likeliest(const Track *track) {
    const Future *best = &track->futures[0];
    for (int i = 1; i < track->future_count; i++) {
        best = track->futures[i].weight > best->weight ? &track->futures[i] : best;
    }
    return best;
}
