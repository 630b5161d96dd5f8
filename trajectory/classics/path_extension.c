#include "path_extension.h"

#include "safety.h"
#include "tracks.h"

static const double BEND_PREVIEW = 2;
static const double LONGEST_STANDING = 0.3; // m/s; any slower target is a stop
// In a second. A quintic's acceleration peaks at one and a half times its mean.
static const double MOST_GAIN = 4;
static const double MOST_LOSS = 5;

const Track *extension_leader(const Inputs *inputs, const Prediction *prediction, int lane) {
    const Settings *settings = &inputs->world->settings;
    const Track *leader = NULL;
    double nearest = INFINITY;
    for (int i = 0; prediction && i < prediction->track_count; i++) {
        const Track *track = &prediction->tracks[i];
        double ahead = road_ahead(inputs->world->road, inputs->telemetry->s, track->s);
        if (fabs(track->d - lane_centre(settings, lane)) < settings->car_width && ahead > 0 &&
            ahead < nearest) {
            nearest = ahead;
            leader = track;
        }
    }
    return leader;
}

static Option keep_lane_and_distance(const Inputs *inputs, double time) {
    const Telemetry *telemetry = inputs->telemetry;
    Option option = path_option_unguided(inputs);
    Prediction seen;
    tracks_extrapolate(inputs->world, telemetry, 0, &seen);
    const Track *leader = extension_leader(inputs, &seen, option.lane);
    if (leader) {
        // The path that is kept cannot answer anything, so its length is added to the gap.
        double gap = road_ahead(inputs->world->road, telemetry->s, leader->s) -
                     inputs->world->settings.car_length - telemetry->speed * time;
        option.speed = following_speed(inputs->world, gap, leader->speed);
    }
    return option;
}

static State differentiate(double before, double at, double after) {
    return (State){at, (after - before) / (2 * TICK), (after - 2 * at + before) / (TICK * TICK)};
}

Extension extension_begin(const Inputs *inputs, Path *path) {
    const Road *road = inputs->world->road;
    const Telemetry *telemetry = inputs->telemetry;
    const Plan *plan = &telemetry->plan;
    // The last point serves only to measure the one before it.
    int kept = clamp_int(plan->count - 1, telemetry->committed, MAX_PATH / 2);
    Extension end = {.inputs = inputs, .time = kept * TICK};
    end.option = inputs->behaviour ? inputs->behaviour->options[0]
                                   : keep_lane_and_distance(inputs, end.time);
    path_begin(path, telemetry, kept, &end.option);
    path->unsafe = false;
    path->refusal_count = 0;

    Frenet places[3];
    for (int i = 0; i < COUNT_OF(places); i++) {
        Point point = {plan->x[kept - 2 + i], plan->y[kept - 2 + i]};
        double guess = telemetry->s + point_distance((Point){telemetry->x, telemetry->y}, point);
        places[i] = road_locate_near(road, point, guess);
    }
    double steps[2];
    for (int i = 0; i < COUNT_OF(steps); i++) {
        double ahead = road_ahead(road, places[i].s, places[i + 1].s);
        Shape halfway = road_shape(road, places[i].s + ahead / 2);
        steps[i] = ahead * shape_scale(&halfway, (places[i].d + places[i + 1].d) / 2);
    }
    end.s = places[1].s;
    end.along = differentiate(-steps[0], 0, steps[1]);
    end.across = differentiate(places[0].d, places[1].d, places[2].d);
    end.target_d = lane_centre(&inputs->world->settings, end.option.lane);
    double bend = road_shape(road, end.s + BEND_PREVIEW * end.along.rate).top_speed;
    end.target_speed = lesser(lesser(end.option.speed, inputs->world->cruise),
                              lesser(bend, road_shape(road, end.s).top_speed));
    end.target_speed = end.target_speed < LONGEST_STANDING ? 0 : end.target_speed;
    return end;
}

int extension_least_points(const Inputs *inputs, int wanted) {
    int needed = 2 * inputs->telemetry->committed + 4;
    return clamp_int(needed, wanted, MAX_PATH / 2 + 4);
}

Quintic quintic_between(State from, State to, double duration) {
    double t = duration;
    double gap = to.at - (from.at + from.rate * t + from.accel * t * t / 2);
    double rate = (to.rate - (from.rate + from.accel * t)) * t;
    double accel = (to.accel - from.accel) * t * t;
    return (Quintic){{from.at, from.rate, from.accel / 2,
                      (10 * gap - 4 * rate + accel / 2) / (t * t * t),
                      (-15 * gap + 7 * rate - accel) / (t * t * t * t),
                      (6 * gap - 3 * rate + accel / 2) / (t * t * t * t * t)},
                     duration};
}

State quintic_at(const Quintic *quintic, double time) {
    const double *k = quintic->terms;
    double t = lesser(time, quintic->duration);
    State state = {k[0] + t * (k[1] + t * (k[2] + t * (k[3] + t * (k[4] + t * k[5])))),
                   k[1] + t * (2 * k[2] + t * (3 * k[3] + t * (4 * k[4] + t * 5 * k[5]))),
                   2 * k[2] + t * (6 * k[3] + t * (12 * k[4] + t * 20 * k[5]))};
    state.at += state.rate * (time - t);
    return state;
}

Quintic extension_ramp(const Extension *end, double target_speed) {
    State from = end->along;
    double speed = clamp(target_speed, from.rate - MOST_LOSS, from.rate + MOST_GAIN);
    double distance = (from.rate + speed) / 2 + from.accel / 12;
    return quintic_between(from, (State){distance, speed, 0}, 1);
}

void extension_add(const Extension *end, const Quintic *along, const Quintic *across, int points,
                   Path *path) {
    const Road *road = end->inputs->world->road;
    Frenet place = {end->s, end->across.at};
    double driven = 0;
    for (int i = 1; i <= points && path->count < MAX_PATH; i++) {
        double step = greater(quintic_at(along, i * TICK).at - driven, 0);
        double d = quintic_at(across, i * TICK).at;
        Shape halfway = road_shape(road, place.s + step / 2);
        driven += step;
        place = (Frenet){place.s + step / shape_scale(&halfway, (place.d + d) / 2), d};
        path_add(path, road_point(road, place));
    }
}
