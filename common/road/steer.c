#include "steer.h"

#include "units.h"

// Small corrections take at least this long, which keeps them soft.
static const double SHORTEST = 1.0;
static const double DURATION_RATIO = 1.1; // between the durations tried
enum { DURATIONS = 26 };

// The integral of squared jerk of the quintic that covers `gap` and ends at rest.
static double effort(double gap, double rate, double accel, double duration) {
    double f = 1 / duration;
    double cubic = 192 * rate * rate - 120 * gap * accel + f * 720 * gap * (f * gap - rate);
    return f * (9 * accel * accel + f * (72 * rate * accel + f * cubic));
}

static double best_duration(double gap, double rate, double accel, double pace) {
    double gain = effort(gap, rate, accel, SHORTEST);
    if (gain < pace * pace * SHORTEST * (DURATION_RATIO - 1)) {
        return SHORTEST; // no longer one could win back its time
    }
    double durations[DURATIONS];
    double costs[DURATIONS];
    int best = 0;
    for (int i = 0; i < DURATIONS; i++) {
        durations[i] = i == 0 ? SHORTEST : durations[i - 1] * DURATION_RATIO;
        costs[i] = effort(gap, rate, accel, durations[i]) + pace * pace * durations[i];
        best = costs[i] < costs[best] ? i : best;
    }
    if (best == 0 || best == DURATIONS - 1) {
        return durations[best];
    }
    // The lowest point of the parabola through the best three.
    double bowl = costs[best - 1] - 2 * costs[best] + costs[best + 1];
    double shift = (costs[best - 1] - costs[best + 1]) / (2 * greater(bowl, 1e-12));
    return durations[best] * (1 + shift * (DURATION_RATIO - 1 / DURATION_RATIO) / 2);
}

Steer steer_plan(const Motion *from, double target, double pace) {
    double speed = greater(from->speed, STEER_CRAWL_SPEED);
    double gap = target - from->d;
    double length =
        speed * best_duration(gap, from->slope * speed, from->curve * speed * speed, pace);
    double v = from->slope * length;
    double a = from->curve * length * length;
    double cube = length * length * length;
    return (Steer){
        .terms = {from->d, from->slope, from->curve / 2, (10 * gap - 6 * v - 1.5 * a) / cube,
                  (-15 * gap + 8 * v + 1.5 * a) / (cube * length),
                  (6 * gap - 3 * v - 0.5 * a) / (cube * length * length)},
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
