#include "motion.h"

// Steps shorter than this say nothing about the heading.
static const double LEAST_STEP = 5e-4;
// The last of a speed change dies away with this time constant.
static const double EASE_TIME = 0.15;
// The simulator's grid cannot show a slower crawl, so the car would fall behind its path.
static const double STANDSTILL = 0.02;
static const double NO_ACCEL = 1e-4;

Motion motion_measure(const Road *road, const Point points[3], double near_s) {
    double before = point_distance(points[0], points[1]);
    double after = point_distance(points[1], points[2]);
    Frenet middle = road_locate_near(road, points[1], near_s);
    Motion motion = {
        .s = middle.s,
        .d = middle.d,
        .speed = (before + after) / (2 * TICK),
        .accel = (after - before) / (TICK * TICK),
    };
    if (before > LEAST_STEP && after > LEAST_STEP) {
        double slope_in = (middle.d - road_locate_near(road, points[0], middle.s).d) / before;
        double slope_out = (road_locate_near(road, points[2], middle.s).d - middle.d) / after;
        double slope = (slope_in * after + slope_out * before) / (before + after);
        motion.slope = clamp(slope, -STEEPEST_SLOPE, STEEPEST_SLOPE);
        motion.curve = 2 * (slope_out - slope_in) / (before + after);
    }
    return motion;
}

void motion_steady(Motion *motion, const Road *road, Point heading) {
    const double hardest = 9.5;
    if (motion->speed < TURNING_ON_THE_SPOT) {
        Point along = road_direction(road, motion->s);
        double slope = heading.x * along.y - heading.y * along.x;
        motion->slope = clamp(slope, -STEEPEST_SLOPE, STEEPEST_SLOPE);
        motion->curve = 0;
    }
    double most_curve = lesser(TIGHTEST_TURN, hardest / greater(square(motion->speed), 1));
    motion->curve = clamp(motion->curve, -most_curve, most_curve);
    motion->accel = clamp(motion->accel, -hardest, hardest);
}

Mover mover_start(const Motion *motion, double target_d, double sharpness) {
    return (Mover){.motion = *motion, .steer = steer_plan(motion, target_d, sharpness)};
}

double motion_advance_speed(Motion *motion, double jerk, double dt) {
    double distance = dt * (motion->speed + dt * (motion->accel / 2 + dt * jerk / 6));
    motion->speed += dt * (motion->accel + dt * jerk / 2);
    motion->accel += dt * jerk;
    if (motion->speed < STANDSTILL && motion->accel < NO_ACCEL) {
        motion->speed = 0;
        motion->accel = 0;
    }
    motion->speed = greater(motion->speed, 0);
    return greater(distance, 0);
}

void mover_advance(Mover *mover, const Road *road, double jerk, double dt) {
    Motion *motion = &mover->motion;
    double distance = motion_advance_speed(motion, jerk, dt);
    double old_d = motion->d;
    mover->steered += distance;
    steer_apply(&mover->steer, mover->steered, motion);
    // The speed is along the path, so a sideways step shortens the step forward.
    double aside = clamp(motion->d - old_d, -distance, distance);
    double forward = aside == 0 ? distance : sqrt(square(distance) - square(aside));
    motion->d = old_d + aside;
    Shape halfway = road_shape(road, motion->s + forward / 2);
    motion->s += forward / shape_scale(&halfway, old_d + aside / 2);
}

double motion_ease(double change, double accel, double jerk, double dt) {
    double rest = change - accel * dt / 2;
    double lag = dt / 2 + EASE_TIME;
    return copysign(jerk * (sqrt(lag * lag + 2 * fabs(rest) / jerk) - lag), rest);
}
