// Units, and arithmetic small enough to inline. Values are SI unless their name says otherwise.
#pragma once

#include <math.h>

#define TICK 0.02 // the simulator drives one path point in this time
#define MPH 0.44704
#define MILE 1609.344
#define DEGREE (M_PI / 180)

#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

typedef struct {
    double x, y;
} Point;

// fmin and fmax are library calls, which the planners' inner loops cannot afford.
static inline double lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

static inline double clamp(double value, double low, double high) {
    return lesser(greater(value, low), high);
}

static inline int clamp_int(int value, int low, int high) {
    if (value < low) {
        return low;
    }
    return value > high ? high : value;
}

static inline double square(double value) {
    return value * value;
}

static inline double mix(double from, double to, double share) {
    return from + (to - from) * share;
}

// 0 at `from`, 1 at `to`, and level beyond them.
static inline double ramp(double value, double from, double to) {
    return clamp((value - from) / (to - from), 0, 1);
}

static inline double point_distance(Point a, Point b) {
    return sqrt(square(a.x - b.x) + square(a.y - b.y));
}
