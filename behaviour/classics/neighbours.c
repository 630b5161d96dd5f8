#include "neighbours.h"

#include "tracks.h"

// A car's sideways speed says little about where it will be after this long.
static const double SIDEWAYS_TRUST = 0.5;

static Neighbour nearest(const Inputs *inputs, int lane, double time, int way) {
    const Settings *settings = &inputs->world->settings;
    const Telemetry *telemetry = inputs->telemetry;
    Neighbour found = {-1, INFINITY, settings->speed_limit};
    for (int i = 0; i < inputs->prediction->track_count; i++) {
        const Track *track = &inputs->prediction->tracks[i];
        double d = future_d(track_likeliest(track), lesser(time, SIDEWAYS_TRUST));
        double ahead = road_ahead(inputs->world->road, telemetry->s, track->s);
        // A car that will have passed us, or we it, is at no distance at all on the way.
        double distance =
            way * (ahead + track_sample(track->advance, time) - telemetry->speed * time);
        if (fabs(d - lane_centre(settings, lane)) < settings->car_width && way * ahead >= 0 &&
            distance < found.distance) {
            found = (Neighbour){track->id, greater(distance, 0), track->speed};
        }
    }
    return found;
}

Neighbour neighbour_ahead(const Inputs *inputs, int lane, double time) {
    return nearest(inputs, lane, time, 1);
}

Neighbour neighbour_behind(const Inputs *inputs, int lane, double time) {
    return nearest(inputs, lane, time, -1);
}

bool lane_exists(const Inputs *inputs, int lane) {
    return lane >= 0 && lane < inputs->world->settings.lanes;
}

bool lane_is_free(const Inputs *inputs, int lane, double ahead, double behind, double time) {
    return lane_exists(inputs, lane) && neighbour_ahead(inputs, lane, 0).distance > ahead &&
           neighbour_ahead(inputs, lane, time).distance > ahead &&
           neighbour_behind(inputs, lane, 0).distance > behind &&
           neighbour_behind(inputs, lane, time).distance > behind;
}

bool is_changing_lane(const Inputs *inputs) {
    const Settings *settings = &inputs->world->settings;
    double offset = inputs->telemetry->d - lane_centre(settings, inputs->telemetry->plan.lane);
    return fabs(offset) > (settings->lane_width - settings->car_width) / 2;
}

double classic_speed(const Inputs *inputs, double mph) {
    const double usual_limit_mph = 50;
    return lesser(inputs->world->settings.speed_limit * mph / usual_limit_mph,
                  inputs->world->cruise);
}
