#include "pursuit.h"

// Between these speeds, a follower goes from queueing with its eyes on us to being late to brake.
static const Interval QUEUEING = {2 * STEER_CRAWL_SPEED, 4 * STEER_CRAWL_SPEED};
static const double SPEEDING_UP = 1; // m/s^2
static const double STANDING = 0.1;  // m/s

// At speed, one that loses sight of us as we move aside may stop braking too soon.
bool pursuit_follows_us(const Obstacles *obstacles, const Obstacle *other, bool crosses) {
    bool queues = obstacles->shield->lane_ticks[other->lane] * TICK > SETTLING_TIME &&
                  other->speed[0] < (QUEUEING.low + QUEUEING.high) / 2;
    // One that stands is waiting for us if it is in line with us, whichever lane it is making for,
    // or if it has stood for long.
    bool waits = other->speed[0] < STANDING &&
                 (fabs(other->d[0] - obstacles->telemetry->start.d) < other->side_reach ||
                  obstacle_has_settled(other));
    return other->s[0] < -other->reach && (!crosses || queues || waits);
}

// One that we move in front of sees us once we are in line with it. One that follows us, or that is
// changing lane itself, has no new reason to watch us.
static double time_to_notice(const Candidate *candidate, const Obstacle *other, const World *world,
                             bool follows_us) {
    const Tuning *tuning = &world->tuning;
    if (follows_us) {
        return (tuning->notice_time + tuning->their_delay) *
               ramp(other->speed[0], QUEUEING.low, QUEUEING.high);
    }
    int k = 0;
    while (k < STEPS &&
           fabs(other->d[k] - candidate->motion[k].d) > world->settings.car_width / 2) {
        k++;
    }
    return k * STEP + tuning->notice_time + (other->likely ? 0 : tuning->their_delay);
}

void pursuit_roll_out(Pursuit *pursuit, const Candidate *candidate, const Obstacle *other,
                      const World *world, bool follows_us) {
    const Tuning *tuning = &world->tuning;
    double notices = time_to_notice(candidate, other, world, follows_us);
    double accel = (other->speed[1] - other->speed[0]) / STEP;
    // One that has been held up has not shown how fast it would like to go.
    double wanted = greater(other->cruise, accel > SPEEDING_UP ? world->cruise : STEER_CRAWL_SPEED);
    pursuit->s[0] = other->s[0] + (follows_us ? 0 : tuning->bumper_room / 2);
    pursuit->speed[0] = other->speed[0];
    for (int k = 1; k <= STEPS; k++) {
        double speed = pursuit->speed[k - 1];
        if (k * STEP > notices) {
            speed -= tuning->forced_brake * STEP;
        } else if (follows_us) {
            speed -= (accel < -tuning->their_brake / 2) * tuning->their_brake * STEP;
        } else {
            speed += clamp(wanted - speed, 0, tuning->their_accel * STEP);
            speed = greater(speed, other->speed[k]);
        }
        pursuit->speed[k] = greater(speed, 0);
        pursuit->s[k] = pursuit->s[k - 1] + pursuit->speed[k] * STEP;
    }
}
