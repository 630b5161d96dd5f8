#include "safety.h"

double safety_stop_distance(const Stopper *us) {
    // Below this speed the brake must be eased off, which costs as much as this delay would.
    const double easing_speed = 8.5;
    const double easing_time = 0.2;
    double v = us->speed;
    double a = us->accel;
    double until_full = greater(a + us->brake, 0) / us->jerk;
    double until_rest = (a + sqrt(square(a) + 2 * us->jerk * v)) / us->jerk;
    double t = lesser(until_full, until_rest);
    double left = v + t * (a - t * us->jerk / 2);
    return v * us->delay + t * (v + t * (a / 2 - t * us->jerk / 6)) +
           square(left) / (2 * us->brake) + easing_time * lesser(v, easing_speed);
}

double safety_passing_speed(const World *world, double gap, double its_speed) {
    const Tuning *tuning = &world->tuning;
    // Seen from the other vehicle, this is a stop behind one that stands.
    double closing = safety_speed_behind(world, tuning->cut_in_gap, 0);
    double approach = greater(gap - tuning->cut_in_gap - tuning->closing_time * closing, 0);
    return its_speed + sqrt(square(closing) + closing_brake(world) * approach);
}

// Along the sides of `a`.
static double apart(const Box *a, Point axis, const Box *b, Point other_axis) {
    Point offset = {b->s - a->s, b->d - a->d};
    double cosine = fabs(axis.x * other_axis.x + axis.y * other_axis.y);
    double sine = fabs(axis.x * other_axis.y - axis.y * other_axis.x);
    double lengthways = fabs(offset.x * axis.x + offset.y * axis.y) -
                        (a->length + b->length * cosine + b->width * sine) / 2;
    double sideways = fabs(offset.y * axis.x - offset.x * axis.y) -
                      (a->width + b->width * cosine + b->length * sine) / 2;
    return greater(lengthways, sideways);
}

double safety_clearance(const Box *a, const Box *b) {
    Point first = {sqrt(1 - square(a->slope)), a->slope};
    Point second = {sqrt(1 - square(b->slope)), b->slope};
    return greater(apart(a, first, b, second), apart(b, second, a, first));
}
