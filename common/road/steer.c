#include "steer.h"

#include "units.h"

static const double THERE = 1e-6;
// Small corrections take at least this long, which keeps them soft.
static const double SHORTEST = 1.0;
// Longer ones are tried in steps of this ratio, up to 11 s.
static const double DURATION_RATIO = 1.1;
// A move is at least this many times as long as it is wide, or the car would turn across the road.
static const double LEAST_RUN = 2.25;
enum { DURATIONS = 26 };

// The integral of squared jerk of the quintic that covers `gap` and ends at rest, in 1 / f seconds.
static double effort(double gap, double rate, double accel, double f) {
    double cubic = 192 * rate * rate - 120 * gap * accel + f * 720 * gap * (f * gap - rate);
    return f * (9 * accel * accel + f * (72 * rate * accel + f * cubic));
}

static double best_duration(double gap, double rate, double accel, double sharpness) {
    double duration = SHORTEST;
    double f = 1 / SHORTEST;
    double costs[DURATIONS] = {effort(gap, rate, accel, f) + sharpness * sharpness * duration};
    double best_time = duration;
    int best = 0;
    // None can win once its time alone costs more than the best so far.
    for (int i = 1; i < DURATIONS && sharpness * sharpness * duration < costs[best]; i++) {
        duration *= DURATION_RATIO;
        f *= 1 / DURATION_RATIO;
        costs[i] = effort(gap, rate, accel, f) + sharpness * sharpness * duration;
        best_time = costs[i] < costs[best] ? duration : best_time;
        best = costs[i] < costs[best] ? i : best;
    }
    if (best == 0 || best == DURATIONS - 1 || costs[best + 1] == 0) {
        return best_time;
    }
    // The lowest point of the parabola through the best three.
    double bowl = costs[best - 1] - 2 * costs[best] + costs[best + 1];
    double shift = (costs[best - 1] - costs[best + 1]) / (2 * greater(bowl, 1e-12));
    return best_time * (1 + shift * (DURATION_RATIO - 1 / DURATION_RATIO) / 2);
}

Steer steer_plan(const Motion *from, double target, double sharpness) {
    double speed = greater(from->speed, STEER_CRAWL_SPEED);
    double gap = target - from->d;
    if (fabs(gap) + speed * (fabs(from->slope) + speed * fabs(from->curve)) < THERE) {
        return (Steer){.target = target, .speed = speed};
    }
    double length =
        speed * best_duration(gap, from->slope * speed, from->curve * speed * speed, sharpness);
    length = greater(length, LEAST_RUN * fabs(gap));
    double v = from->slope * length;
    double a = from->curve * length * length;
    double f = 1 / length;
    double cube = f * f * f;
    return (Steer){
        .terms = {from->d, from->slope, from->curve / 2, (10 * gap - 6 * v - 1.5 * a) * cube,
                  (-15 * gap + 8 * v + 1.5 * a) * cube * f,
                  (6 * gap - 3 * v - 0.5 * a) * cube * f * f},
        .length = length,
        .target = target,
        .speed = speed,
    };
}

void steer_apply(const Steer *steer, double x, Motion *motion) {
    const double *k = steer->terms;
    bool done = x >= steer->length;
    motion->d = steer_d(steer, x);
    motion->slope =
        done ? 0 : k[1] + x * (2 * k[2] + x * (3 * k[3] + x * (4 * k[4] + x * 5 * k[5])));
    motion->curve = done ? 0 : 2 * k[2] + x * (6 * k[3] + x * (12 * k[4] + x * 20 * k[5]));
}

double steer_twist(const Steer *steer, double x) {
    const double *k = steer->terms;
    return x >= steer->length ? 0 : 6 * k[3] + x * (24 * k[4] + x * 60 * k[5]);
}
