#include "envelope.h"

// However much turning takes, the car must be able to change its speed.
static const double LEAST_LEFT = 2.5;
// The acceleration and jerk of speeding up or braking in a turn add to this, at most.
static const double TURNING_JERK = 7.5;
static const double RELEASE_JERK = 6;
static const double RELEASE_SHARE = 0.8; // of the jerk that is left, so that a release can catch up
static const double MEAN_SPEED = 0.75;   // of the present, while the brake of a full stop builds up
// Below this speed the simulator's millimetre grid adds a jerk of its own, so we use less, unless
// the car is braking to a stop. Even then, it lets go of the brake with a little less. The grid
// adds most as the car moves off, since it then stands for a tick or two between its steps.
static const double INCHING_SPEED = 1;
static const double INCHING_BRAKE = 0.4;
static const double INCHING_RELEASE = 7.5;
static const double INCHING_START = 5;

static double left_of(double budget, double used) {
    return sqrt(greater(square(budget) - square(used), square(LEAST_LEFT)));
}

void envelope_limit_steering(Mover *mover, const Shape *shape, double jerk) {
    const double least = 2;
    const Motion *motion = &mover->motion;
    double cube = greater(square(motion->speed) * motion->speed, 1);
    double others = square(motion->speed) * motion->speed * shape->curvature_rate +
                    3 * motion->speed * motion->accel * (shape->curvature - motion->curve);
    double wanted = cube * steer_twist(&mover->steer, 0);
    double allowed = clamp(wanted, lesser(others - jerk, -least), greater(others + jerk, least));
    if (allowed != wanted) {
        mover->steer.terms[3] = allowed / cube / 6;
        mover->steer.terms[4] = mover->steer.terms[5] = 0;
    }
}

Envelope envelope_at(const Mover *mover, const Shape *shape, const Tuning *tuning) {
    double brake = tuning->our_brake;
    const Motion *motion = &mover->motion;
    double v = motion->speed;
    double widening = 1 / greater(1 + shape->curvature * motion->d, LEAST_DIVISOR);
    double road_curvature = shape->curvature * widening;
    double road_jerk = v * v * v * shape->curvature_rate * widening * widening * widening;
    double forward = sqrt(greater(1 - square(motion->slope), LEAST_DIVISOR));
    double curvature = road_curvature - motion->curve / forward;
    double shape_jerk =
        road_jerk - v * v * v * steer_twist(&mover->steer, mover->steered) / forward;
    double per_accel = 3 * v * curvature;

    Envelope envelope = {
        .across_accel = v * v * curvature,
        .across_jerk = shape_jerk + per_accel * motion->accel,
        .along_jerk = -v * v * v * square(curvature),
        .spare_jerk = tuning->our_jerk - JERK_BUDGET,
    };
    double agility = tuning->our_agility;
    double by_jerk = (agility * TURNING_JERK - fabs(shape_jerk)) / greater(fabs(per_accel), 1e-6);
    envelope.most_accel = lesser(lesser(brake, left_of(ACCEL_BUDGET, envelope.across_accel)),
                                 greater(by_jerk, 2 * LEAST_LEFT));
    envelope.most_jerk = left_of(JERK_BUDGET, envelope.across_jerk / agility) + envelope.along_jerk;
    envelope.most_jerk = greater(envelope.most_jerk, LEAST_LEFT);
    // Only the road counts here, so that the safe gap does not jump with each touch of steering.
    envelope.stop_brake = lesser(brake, left_of(ACCEL_BUDGET, v * v * road_curvature));
    envelope.stop_jerk =
        envelope.spare_jerk +
        left_of(JERK_BUDGET, 3 * v * road_curvature * envelope.stop_brake * MEAN_SPEED);
    return envelope;
}

double envelope_release_jerk(const Envelope *envelope) {
    return lesser(RELEASE_JERK, RELEASE_SHARE * envelope->most_jerk);
}

double envelope_limit_jerk(const Envelope *envelope, const Motion *motion, double jerk) {
    bool inches = motion->speed < INCHING_SPEED && motion->accel > -INCHING_BRAKE;
    double most = lesser(envelope->most_jerk, inches ? RELEASE_JERK : INFINITY);
    double rising = motion->accel < 0 ? INCHING_RELEASE : INCHING_START;
    return clamp(jerk, -most - (inches ? 0 : envelope->spare_jerk),
                 lesser(most, motion->speed < INCHING_SPEED ? rising : most));
}
