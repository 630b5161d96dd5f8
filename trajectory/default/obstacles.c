#include "obstacles.h"

#include "safety.h"
#include "tracks.h"

// Seconds, at the speed limit. The reach ahead allows a gentle stop for a standing car.
static const double REACH_AHEAD = 9;
static const double REACH_BEHIND = 5;
enum { NEAREST_AHEAD = 3, NEAREST_BEHIND = 2 }; // in each lane; they shield us from the rest

typedef struct {
    const Track *track;
    double apart;
} Near;

static void keep_nearest(Near *nearest, int room, Near near) {
    for (int i = 0; i < room && near.track; i++) {
        if (!nearest[i].track || near.apart < nearest[i].apart) {
            Near bumped = nearest[i];
            nearest[i] = near;
            near = bumped;
        }
    }
}

static void sample_along(const Obstacles *obstacles, const Track *track, Obstacle *obstacle) {
    const Road *road = obstacles->world->road;
    Shape shape = road_shape(road, track->s);
    double its_scale = shape_scale(&shape, track->d);
    float speeds[FUTURE_SAMPLES] = {track->speed};
    for (int k = 1; k < FUTURE_SAMPLES; k++) {
        int next = k + 1 < FUTURE_SAMPLES ? k + 1 : k;
        speeds[k] = (float)(its_scale * (track->advance[next] - track->advance[k - 1]) /
                            ((next - k + 1) * FUTURE_STEP));
    }
    double at = road_ahead(road, obstacles->telemetry->start.s, track->s);
    for (int k = 0; k <= STEPS; k++) {
        double time = obstacles->telemetry->committed * TICK + k * STEP;
        obstacle->s[k] = (float)((at + track_sample(track->advance, time)) * obstacles->scale);
        obstacle->speed[k] = (float)greater(track_sample(speeds, time), 0);
    }
}

// Cars keep to the chords, to the smooth road, or between the two.
static double lean_of(const World *world, const Track *track) {
    double judged = road_judged_d(world->road, (Frenet){track->s, track->d});
    double centre = lane_centre(&world->settings, lane_at(&world->settings, judged));
    return clamp(0, lesser(judged, track->d) - centre, greater(judged, track->d) - centre);
}

static void fill_lanes(const Obstacles *obstacles, Obstacle *obstacle) {
    const Shield *shield = obstacles->shield;
    double width = obstacles->world->settings.lane_width;
    obstacle->left = INFINITY;
    obstacle->right = -INFINITY;
    for (const Other *other = shield->others; other < shield->others + shield->count; other++) {
        if (other->id == obstacle->id) {
            obstacle->left = other->left_lane * width;
            obstacle->right = (other->right_lane + 1) * width;
        }
    }
}

static void add_track(Obstacles *obstacles, const Track *track) {
    const World *world = obstacles->world;
    Size size = track_size(world, obstacles->telemetry, track);
    // A long vehicle is a chord of its bend, and its ends swing out as it turns.
    double bulge = greater(square(size.length) - square(world->settings.car_length), 0) / 4 *
                       fabs(road_shape(world->road, track->s).curvature) +
                   2 * fabs(track_swing(world, track));
    Obstacle along = {.id = track->id,
                      .length = size.length,
                      .width = size.width + bulge,
                      .cruise = track->cruise,
                      .lean = lean_of(world, track)};
    // Telemetry gives no heading, so a car that has stopped part-way across may stand at any angle.
    along.width +=
        2 * world->tuning.askew * ramp(fabs(along.lean), 0.2, 0.7) * ramp(track->speed, 1, 0.3);
    fill_lanes(obstacles, &along);
    sample_along(obstacles, track, &along);
    for (int i = 0; i < track->future_count && obstacles->count < MAX_OBSTACLES; i++) {
        const Future *future = &track->futures[i];
        Obstacle *obstacle = &obstacles->at[obstacles->count++];
        *obstacle = along;
        obstacle->lane = future->lane;
        obstacle->weight = future->weight;
        obstacle->likely =
            future->weight >= world->tuning.likely || future == track_likeliest(track);
        for (int k = 0; k <= STEPS; k++) {
            obstacle->d[k] =
                (float)future_d(future, obstacles->telemetry->committed * TICK + k * STEP);
        }
    }
}

void obstacles_expect(Obstacles *obstacles, const Inputs *inputs, const Prediction *prediction,
                      const Shield *shield, const Layout *near) {
    const World *world = inputs->world;
    const Telemetry *telemetry = inputs->telemetry;
    Shape shape = road_shape(world->road, telemetry->start.s);
    obstacles->world = world;
    obstacles->telemetry = telemetry;
    obstacles->scale = shape_scale(&shape, telemetry->start.d);
    obstacles->near = near;
    obstacles->shield = shield;
    obstacles->count = 0;

    Near nearest[MAX_LANES][NEAREST_AHEAD + NEAREST_BEHIND] = {0};
    for (int i = 0; i < prediction->track_count; i++) {
        const Track *track = &prediction->tracks[i];
        double at = road_ahead(world->road, telemetry->s, track->s);
        Near *lane = nearest[lane_at(&world->settings, track->d)];
        if (at >= 0 && at < REACH_AHEAD * greater(world->cruise, telemetry->speed)) {
            keep_nearest(lane, NEAREST_AHEAD, (Near){track, at});
        } else if (at < 0 && -at < REACH_BEHIND * world->cruise) {
            keep_nearest(lane + NEAREST_AHEAD, NEAREST_BEHIND, (Near){track, -at});
        }
    }
    // We may move over by one lane, and so may a vehicle beyond that.
    int here = lane_at(&world->settings, telemetry->start.d);
    int first = clamp_int(here - 2, 0, here);
    int last = clamp_int(here + 2, here, world->settings.lanes - 1);
    for (int lane = first; lane <= last; lane++) {
        Track end;
        if (track_lane_end(world, near, telemetry->start.s, lane, &end) &&
            end.s - telemetry->start.s < REACH_AHEAD * greater(world->cruise, telemetry->speed)) {
            add_track(obstacles, &end);
        }
    }
    // The nearest ahead and behind go in first, in case the room runs out.
    static const int order[NEAREST_AHEAD + NEAREST_BEHIND] = {0, 3, 1, 4, 2};
    for (int i = 0; i < COUNT_OF(order); i++) {
        for (int lane = first; lane <= last; lane++) {
            if (nearest[lane][order[i]].track) {
                add_track(obstacles, nearest[lane][order[i]].track);
            }
        }
    }
}
