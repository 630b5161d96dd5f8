#include "keeper.h"

#include "safety.h"

enum { TICKS_PER_STEP = 5, STEPS = 15 };
static const double STEP = TICKS_PER_STEP * TICK;
// A change is called off only if this many seconds more of it would not reach the line.
static const double SWING_TIME = 1.5;
// It sees less than the stages do, so it keeps this many seconds more from the cars ahead.
static const double EXTRA_TIME_GAP = 0.5;
// It aims to have the right speed this many seconds on.
static const double PREVIEW = 0.7;
static const double MOST_ACCEL = 2;
static const double MOST_TOTAL_ACCEL = 8.5;
static const double MOST_JERK = 7;

// The speed to have near a car, `time` from now.
static double speed_near(const World *world, const Sighting *car, const Mover *mover, double time) {
    const Settings *settings = &world->settings;
    const Motion *motion = &mover->motion;
    Sighting soon = sighting_after(car, time + PREVIEW);
    double gap = road_ahead(world->road, motion->s + motion->speed * PREVIEW, soon.s) - car->reach -
                 EXTRA_TIME_GAP * motion->speed;
    double aside = lesser(fabs(car->d - motion->d), fabs(soon.d - mover->steer.target));
    if (aside < car->side_reach + world->tuning.side_room) {
        return lesser(following_speed(world, gap, soon.speed),
                      safety_speed_behind(world, gap, soon.speed));
    }
    bool beside = aside < 1.5 * settings->lane_width && car->id != LANE_END;
    return beside ? safety_passing_speed(world, gap, soon.speed) : INFINITY;
}

static double choose_jerk(const World *world, const Lookout *lookout, const Mover *mover,
                          double time) {
    const Motion *motion = &mover->motion;
    Shape shape = road_shape(world->road, motion->s + PREVIEW * motion->speed);
    double top = lesser(lesser(shape.top_speed, road_shape(world->road, motion->s).top_speed),
                        world->cruise);
    double accel = clamp(motion_ease(top - motion->speed, motion->accel, MOST_JERK / 2, STEP),
                         -world->settings.comfort_brake, MOST_ACCEL);
    for (int i = 0; i < lookout->count; i++) {
        double speed = speed_near(world, &lookout->cars[i], mover, time);
        accel = lesser(accel, (speed - motion->speed) / PREVIEW);
    }
    double across = square(motion->speed) * (shape.curvature - motion->curve);
    accel = greater(accel, -sqrt(greater(square(MOST_TOTAL_ACCEL) - square(across), 1)));
    // The brake must be off by the time that the car stands.
    accel = greater(accel, motion_ease(-motion->speed, motion->accel, MOST_JERK - 1, STEP));
    return clamp((accel - motion->accel) / STEP, -MOST_JERK, MOST_JERK);
}

static int choose_lane(const World *world, const Telemetry *telemetry) {
    const Motion *start = &telemetry->start;
    int here = lane_at(&world->settings, start->d);
    int there = lane_at(&world->settings, start->d + SWING_TIME * start->slope * start->speed);
    return there == telemetry->plan.lane ? there : here;
}

void keeper_plan(const World *world, const Telemetry *telemetry, const Lookout *lookout,
                 Path *path) {
    path->lane = choose_lane(world, telemetry);
    text_copy(path->action, sizeof path->action, "keep");
    path->count = telemetry->committed;
    memcpy(path->x, telemetry->plan.x, path->count * sizeof(double));
    memcpy(path->y, telemetry->plan.y, path->count * sizeof(double));
    Mover mover = {telemetry->start};
    for (int k = 0; k < STEPS; k++) {
        mover = mover_start(&mover.motion, lane_centre(&world->settings, path->lane), STEER_PACE);
        double jerk = choose_jerk(world, lookout, &mover, path->count * TICK);
        for (int tick = 0; tick < TICKS_PER_STEP; tick++) {
            mover_advance(&mover, world->road, jerk, TICK);
            Point at = road_point(world->road, (Frenet){mover.motion.s, mover.motion.d});
            path->x[path->count] = at.x;
            path->y[path->count++] = at.y;
        }
    }
}
