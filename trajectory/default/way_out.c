#include "way_out.h"

#include "cost.h"
#include "gaps.h"

static const double HARD_BRAKE = 5;
static const double WORSENING = 1.5;        // braking that has just begun is likely to grow
static const double SPARE_ROOM = 1.2;       // so that what only just works is not counted on
static const double OVERHANG = 0.15;        // by which a corner may stand over the line
static const double HARM_OF_OVERHANG = 100; // for each metre more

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
        double seen = obstacle_brake(other, 0);
        double brake = greater(greater(seen, lesser(WORSENING * seen, HARD_BRAKE)), least_brake);
        bool ahead = other->s[0] > 0;
        if (!other->likely || (!ahead && least_brake > 0)) {
            continue;
        }
        worst->at[worst->count++] = *other;
        if (ahead &&
            (greater(seen, least_brake) > PLAIN_BRAKE || other->speed[0] < STEER_CRAWL_SPEED)) {
            brake_to_a_stop(&worst->at[worst->count - 1], brake);
            any = true;
        }
    }
    return any;
}

// 0 if the change is finished with no fault.
static double harm_of(const Obstacles *worst, Aim aim) {
    const Settings *settings = &worst->world->settings;
    Candidate candidate;
    candidate_roll_out(&candidate, worst, aim);
    const Motion *end = &candidate.motion[STEPS];
    double reach = fabs(end->d - aim.d) + settings->car_width / 2 +
                   fabs(end->slope) * settings->car_length / 2;
    return HARM_OF_OVERHANG * greater(reach - settings->lane_width / 2 - OVERHANG, 0) +
           assess(&candidate, worst, false).harm;
}

static bool choose_pace(const Obstacles *worst, Aim *aim) {
    const double paces[] = {STEER_PACE, BRISK_PACE, SHARP_PACE};
    double least = harm_of(worst, *aim);
    double first = aim->pace;
    for (int i = 0; i < COUNT_OF(paces) && least > 0; i++) {
        Aim trial = *aim;
        trial.pace = paces[i];
        double harm = trial.pace == first ? least : harm_of(worst, trial);
        aim->pace = harm < least ? trial.pace : aim->pace;
        least = lesser(least, harm);
    }
    return least == 0;
}

bool way_out_is_sure(const Obstacles *obstacles, Aim aim) {
    // Whatever makes one car brake harder than that may make them all.
    double brake = HARD_BRAKE;
    for (const Obstacle *other = obstacles->at; other < obstacles->at + obstacles->count; other++) {
        brake = other->s[0] > 0 ? clamp(obstacle_brake(other, 0), brake, FULL_BRAKE) : brake;
    }
    Obstacles worst;
    aim.pace = BRISK_PACE;
    return !fear_the_worst(obstacles, brake, &worst) || choose_pace(&worst, &aim);
}

bool way_out_pace(const Obstacles *obstacles, Aim *aim) {
    Obstacles worst;
    return !fear_the_worst(obstacles, 0, &worst) || choose_pace(&worst, aim);
}
