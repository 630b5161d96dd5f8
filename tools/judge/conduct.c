#include "conduct.h"

#include "traffic_rules.h"

// Rates are means over these times, since d wobbles where a vehicle rounds a map's corner.
static const double ACCEL_SECONDS = 0.2;
static const double SIDEWAYS_SECONDS = 0.5;
// A smaller breach is within the rounding of a recording's numbers.
static const double LEAST_BREACH = 0.01;
// A box has crossed a line when it is this far over.
static const double CROSSING_DEPTH = 0.05;
// And ours is within its lane, corners and all, when its sides are this far from the lines.
static const double CLEAR_OF_LINE = 0.3;
// A vehicle that is too close does all that it can if it brakes at this share of the limit.
static const double FULL_BRAKING = 0.95;

static void note(Breaches *breaches, BreachKind kind, double share) {
    breaches->of[kind] = greater(breaches->of[kind], share > LEAST_BREACH ? share : 0);
}

static double speed_ahead(const Pose *pose) {
    return pose->velocity.x * pose->box.facing.x + pose->velocity.y * pose->box.facing.y;
}

static double its_accel(const Encounter *encounter, int ago, int steps) {
    return (speed_ahead(trail_ago(encounter->its, ago)) -
            speed_ahead(trail_ago(encounter->its, ago + steps))) /
           (steps * encounter->step);
}

static void check_limits(const Encounter *encounter, int ago, Breaches *breaches) {
    double accel = its_accel(encounter, ago, encounter_steps(encounter, ACCEL_SECONDS));
    note(breaches, BREACH_BRAKING, -accel / RULE_BRAKE - 1);
    note(breaches, BREACH_ACCELERATION, accel / RULE_ACCEL - 1);
    int steps = encounter_steps(encounter, SIDEWAYS_SECONDS);
    double moved = trail_ago(encounter->its, ago)->d - trail_ago(encounter->its, ago + steps)->d;
    note(breaches, BREACH_SIDEWAYS, fabs(moved) / (steps * encounter->step) / RULE_SIDEWAYS - 1);
}

// Whether our box had been touching the lane for long enough to be seen there.
static bool sees_us(const Encounter *encounter, int ago, int lane) {
    int notice = encounter_steps(encounter, RULE_NOTICE);
    return pose_depth(trail_ago(encounter->ours, ago), lane, encounter->lane_width) > 0 &&
           pose_depth(trail_ago(encounter->ours, ago + notice), lane, encounter->lane_width) > 0;
}

static double shortfall(double gap, double needed) {
    if (gap <= 0) {
        return 1;
    }
    return gap < needed ? 1 - gap / needed : 0;
}

// Leaves out the time while they are level: then neither is ahead of the other.
static void check_following(const Encounter *encounter, int ago, Breaches *breaches) {
    const Pose *its = trail_ago(encounter->its, ago);
    const Pose *ours = trail_ago(encounter->ours, ago);
    Spacing spacing = spacing_of(&its->box, &ours->box, ours->d - its->d);
    // It can answer only what it saw a step earlier.
    bool brakes = its_accel(encounter, ago - 1, 1) < -FULL_BRAKING * RULE_BRAKE ||
                  speed_ahead(trail_ago(encounter->its, ago - 1)) <= 0;
    if (spacing.ahead && spacing.gap > 0 && !brakes &&
        sees_us(encounter, ago, pose_lane(its, encounter->lane_width))) {
        double needed = stopping_gap(speed_ahead(its), 0, speed_ahead(ours), RULE_OUR_BRAKE);
        note(breaches, BREACH_FOLLOWING, shortfall(spacing.gap, needed));
    }
}

static void check_crossing(const Encounter *encounter, int ago, int lane, Breaches *breaches) {
    const Pose *its = trail_ago(encounter->its, ago);
    const Pose *ours = trail_ago(encounter->ours, ago);
    double width = encounter->lane_width;
    if (pose_depth(its, lane, width) < CROSSING_DEPTH ||
        pose_depth(trail_ago(encounter->its, ago + 1), lane, width) >= CROSSING_DEPTH ||
        !sees_us(encounter, ago, lane)) {
        return;
    }
    Spacing spacing = spacing_of(&its->box, &ours->box, ours->d - its->d);
    double behind = speed_ahead(spacing.ahead ? its : ours);
    double ahead = speed_ahead(spacing.ahead ? ours : its);
    note(breaches, BREACH_CROSSING,
         shortfall(spacing.gap, stopping_gap(behind, RULE_REACTION, ahead, RULE_BRAKE)));
}

// A vehicle that turns sharply crosses with its nose, long before its middle comes near the line.
static bool has_turned_into_us(const Encounter *encounter) {
    const Pose *ours = trail_ago(encounter->ours, 0);
    double width = encounter->lane_width;
    int lane = pose_lane(ours, width);
    return greater(pose_depth(ours, lane - 1, width), pose_depth(ours, lane + 1, width)) <
               -CLEAR_OF_LINE &&
           pose_depth(trail_ago(encounter->its, 0), lane, width) < CROSSING_DEPTH &&
           pose_speed(trail_ago(encounter->its, 0)) > 0 && sees_us(encounter, 0, lane);
}

Breaches conduct_of(const Encounter *encounter) {
    Breaches breaches = {0};
    note(&breaches, BREACH_CROSSING, has_turned_into_us(encounter));
    int memory = (int)lesser(trail_memory(encounter->ours), trail_memory(encounter->its));
    for (int ago = 0; ago < memory; ago++) {
        int lane = pose_lane(trail_ago(encounter->its, ago), encounter->lane_width);
        check_limits(encounter, ago, &breaches);
        check_following(encounter, ago + 1, &breaches);
        for (int entered = lane - 1; entered <= lane + 1; entered++) {
            check_crossing(encounter, ago, entered, &breaches);
        }
    }
    return breaches;
}
