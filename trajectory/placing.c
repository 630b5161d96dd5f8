#include "placing.h"

#include "steer.h"

enum { LOOK_STEPS = 25, STRIDE = 2 };
static const double WANTED_ROOM = 0.5; // beside a car that we pass
static const double LINE_ROOM = LINE_MARGIN + 0.15;
static const double ALONGSIDE = 2; // metres between bumpers

Span placing_span(const Obstacles *obstacles, int lane) {
    const World *world = obstacles->world;
    const Motion *start = &obstacles->telemetry->start;
    double centre = lane_centre(&world->settings, lane);
    double play = world->settings.lane_width / 2 - LINE_ROOM;
    Span span = {-play, play};
    for (int k = 0; k <= STEPS; k += STRIDE) {
        double chord = road_shape(world->road, start->s + start->speed * k * STEP).chord_d;
        span = (Span){greater(span.left, chord - play), lesser(span.right, chord + play)};
    }
    return (Span){centre + lesser(span.left, 0), centre + greater(span.right, 0)};
}

double placing_choose(const Obstacles *obstacles, int lane) {
    const Settings *settings = &obstacles->world->settings;
    double speed = obstacles->telemetry->start.speed;
    double centre = lane_centre(settings, lane);
    double reach = settings->car_width + WANTED_ROOM;
    double push[2] = {0, 0}; // from cars on the left, and on the right
    for (const Obstacle *other = obstacles->at; other < obstacles->at + obstacles->count; other++) {
        // At a crawl, steering away from a car behind would swing our tail towards it.
        bool counts = other->likely && (other->s[0] > 0 || speed > 2 * STEER_CRAWL_SPEED);
        for (int k = 0; k <= LOOK_STEPS && counts; k += STRIDE) {
            double aside = other->d[k] - centre;
            // A car that is well into the lane is one to follow, not to squeeze past.
            if (fabs(other->s[k] - speed * k * STEP) < settings->car_length + ALONGSIDE &&
                fabs(aside) > settings->lane_width / 2) {
                push[aside > 0] = greater(push[aside > 0], reach - fabs(aside));
            }
        }
    }
    if (push[0] == 0 && push[1] == 0) {
        return centre;
    }
    Span span = placing_span(obstacles, lane);
    double shift = (push[0] - push[1]) / (push[0] > 0 && push[1] > 0 ? 2 : 1);
    return clamp(centre + shift, span.left, span.right);
}
