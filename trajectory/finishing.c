#include "finishing.h"

#include "assess.h"

static const double HARD_BRAKE = 5;
static const double SPARE_ROOM = 1.2; // so that what only just works is not counted on
static const double OVERHANG = 0.15;  // by which a corner may stand over the line

static double brake_of(const Obstacle *other) {
    return (other->speed[0] - other->speed[1]) / STEP;
}

static void brake_to_a_stop(Obstacle *other, double brake) {
    other->s[0] -= (float)SPARE_ROOM;
    for (int k = 1; k <= STEPS; k++) {
        other->speed[k] = (float)clamp(other->speed[k - 1] - brake * STEP, 0, other->speed[k]);
        double s = other->s[k - 1] + (other->speed[k - 1] + other->speed[k]) / 2 * STEP;
        other->s[k] = (float)lesser(s, other->s[k] - SPARE_ROOM);
    }
}

// Returns whether any car ahead brakes or crawls. Hard braking that is only feared is not held
// against the cars behind, which are left out.
static bool fear_the_worst(const Obstacles *obstacles, double least_brake, Obstacles *worst) {
    bool any = false;
    memcpy(worst, obstacles, offsetof(Obstacles, at));
    worst->count = 0;
    for (const Obstacle *other = obstacles->at; other < obstacles->at + obstacles->count; other++) {
        double brake = greater(brake_of(other), least_brake);
        bool ahead = other->s[0] > 0;
        if (!other->likely || (!ahead && least_brake > 0)) {
            continue;
        }
        worst->at[worst->count++] = *other;
        if (ahead && (brake > PLAIN_BRAKE || other->speed[0] < STEER_CRAWL_SPEED)) {
            brake_to_a_stop(&worst->at[worst->count - 1], brake);
            any = true;
        }
    }
    return any;
}

static bool finishes(const Obstacles *worst, Aim aim) {
    const Settings *settings = &worst->world->settings;
    Candidate candidate;
    candidate_roll_out(&candidate, worst, aim);
    const Motion *end = &candidate.motion[STEPS];
    double reach = fabs(end->d - aim.d) + settings->car_width / 2 +
                   fabs(end->slope) * settings->car_length / 2;
    return reach < settings->lane_width / 2 + OVERHANG && !assess(&candidate, worst, false).fault;
}

static double mildest_pace(const Obstacles *worst, Aim aim) {
    const double paces[] = {STEER_PACE, BRISK_PACE, SHARP_PACE};
    double least = aim.pace;
    for (int i = 0; i < COUNT_OF(paces); i++) {
        aim.pace = paces[i];
        if (aim.pace >= least && finishes(worst, aim)) {
            return aim.pace;
        }
    }
    return 0;
}

bool finishing_is_sure(const Obstacles *obstacles, Aim aim) {
    Obstacles worst;
    aim.pace = BRISK_PACE;
    return !fear_the_worst(obstacles, HARD_BRAKE, &worst) || mildest_pace(&worst, aim) > 0;
}

double finishing_pace(const Obstacles *obstacles, Aim aim) {
    Obstacles worst;
    return fear_the_worst(obstacles, 0, &worst) ? mildest_pace(&worst, aim) : aim.pace;
}
