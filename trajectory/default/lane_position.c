#include "lane_position.h"

#include "steer.h"

enum { STRIDE = 2 };
static const double WANTED_ROOM = 0.5; // beside a car that we pass
static const double LINE_ROOM = LINE_MARGIN + 0.15;
static const double ALONGSIDE = 2; // metres between bumpers
static const double ABREAST = 0.5; // the same, at which we can fall in behind it
static const double BESIDE = 0.8;  // of a car's width, between centres
// In a queue we may stand before a car behind comes by, so we make room for it while we still can.
static const double QUEUE_SPEED = 10;
static const double QUEUE_REACH = 20;
// A car that edges towards our lane is given a wide berth, from this many seconds and metres
// before we reach it. That begins at the first lean, and is in full at the second.
static const double BERTH_TIME = 4.5;
static const double BERTH_REACH = 8;
static const double FIRST_LEAN = 0.25;
static const double FULL_LEAN = 0.5;

static const double SPEED_GAIN = 6; // that we may average on the way

typedef struct {
    double left, right;
} Span;

// Where we can be for a while without the judge finding us on a line.
static Span span_of(const Obstacles *obstacles, int lane) {
    const World *world = obstacles->world;
    const Motion *start = &obstacles->telemetry->start;
    double centre = lane_centre(&world->settings, lane);
    double play = world->settings.lane_width / 2 - LINE_ROOM;
    double speed = greater(start->speed, lesser(start->speed + SPEED_GAIN, world->cruise));
    Span span = {-play, play};
    double before = road_shape(world->road, start->s).chord_d;
    for (int k = 1; k <= PLACED_STEPS; k++) {
        double chord = road_shape(world->road, start->s + speed * k * STEP).chord_d;
        // The tip of a corner may lie between this step and the next.
        double tip = chord + (chord - before) / 2;
        span = (Span){greater(span.left, greater(before, tip) - play),
                      lesser(span.right, lesser(before, tip) + play)};
        before = chord;
    }
    return (Span){centre + lesser(span.left, 0), centre + greater(span.right, 0)};
}

static bool comes_alongside(const Obstacles *obstacles, const Obstacle *other, int k) {
    double speed = obstacles->telemetry->start.speed;
    double alongside = obstacles->world->settings.car_length + ALONGSIDE;
    double ahead = other->s[k] - speed * k * STEP;
    return ahead < alongside && -ahead < (speed < QUEUE_SPEED ? QUEUE_REACH : alongside);
}

// A car whose tail is beside our nose cannot be followed yet, however far in it has come.
static bool is_abreast(const Obstacles *obstacles, const Obstacle *other) {
    const Settings *settings = &obstacles->world->settings;
    return fabsf(other->s[0]) < settings->car_length + ABREAST &&
           fabs(other->d[0] - obstacles->telemetry->start.d) > BESIDE * settings->car_width;
}

// The shifts from the lane's centre that leave room beside the cars that we pass, or that pass us.
static Span room_between(const Obstacles *obstacles, double centre) {
    const Settings *settings = &obstacles->world->settings;
    double line = settings->lane_width / 2;
    Span room = {-INFINITY, INFINITY};
    for (const Obstacle *other = obstacles->at; other < obstacles->at + obstacles->count; other++) {
        double reach = settings->car_width + WANTED_ROOM + other->askew;
        double first = other->d[0] - centre;
        // One that cuts in may yet stop at the line. One well into the lane is to be followed.
        bool at_line = (fabs(first) > line && other->s[0] > 0) || is_abreast(obstacles, other);
        for (int k = 0; k <= PLACED_STEPS && other->likely; k += STRIDE) {
            double aside = other->d[k] - centre;
            if (fabs(aside) < line && at_line) {
                aside = copysign(line, other->d[0] - obstacles->telemetry->start.d);
            }
            if (!comes_alongside(obstacles, other, k) || fabs(aside) < line) {
                continue;
            }
            room.left = aside < 0 ? greater(room.left, aside + reach) : room.left;
            room.right = aside > 0 ? lesser(room.right, aside - reach) : room.right;
        }
    }
    return room;
}

// If such a car pulls out, this gives us longer to get by, and many stop at the line on seeing us.
static double berth(const Obstacles *obstacles, double centre) {
    const Settings *settings = &obstacles->world->settings;
    double speed = obstacles->telemetry->start.speed;
    double threat[2] = {0, 0}; // from the left, and from the right
    for (const Obstacle *other = obstacles->at; other < obstacles->at + obstacles->count; other++) {
        double aside = other->d[0] - centre;
        double lanes_away = fabs(aside) / settings->lane_width;
        double closing = speed - lesser(other->speed[0], other->speed[STEPS / 5]);
        double gap = other->s[0] - settings->car_length;
        if (lanes_away > 0.5 && lanes_away < 1.25 && other->s[0] > 0 &&
            gap < BERTH_REACH + BERTH_TIME * closing) {
            double lean = aside < 0 ? other->lean : -other->lean;
            threat[aside > 0] = greater(threat[aside > 0], ramp(lean, FIRST_LEAN, FULL_LEAN));
        }
    }
    return (settings->lane_width - settings->car_width) / 2 * (threat[0] - threat[1]);
}

double lane_position_choose(const Obstacles *obstacles, int lane) {
    double centre = lane_centre(&obstacles->world->settings, lane);
    Span room = room_between(obstacles, centre);
    double shift = room.left > room.right ? (room.left + room.right) / 2
                                          : clamp(berth(obstacles, centre), room.left, room.right);
    if (shift == 0) {
        return centre;
    }
    Span span = span_of(obstacles, lane);
    return clamp(centre + shift, span.left, span.right);
}
