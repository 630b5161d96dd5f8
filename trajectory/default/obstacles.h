// The futures of nearby vehicles, sampled at the rollouts' own times. Time and distance count from
// where our committed points end.
#pragma once

#include "shield.h"
#include "stage.h"
#include "tracks.h"

enum { STEP_TICKS = 10, STEPS = 25, SECOND = 5, MAX_OBSTACLES = 48 };
#define STEP (STEP_TICKS * TICK)

// What the shield's margins, and the steps between its checks, add to a gap at a crawl.
#define SHIELD_ROOM 0.65

// One future of one vehicle.
typedef struct {
    int id;
    int lane; // that it is bound for
    double weight;
    bool likely; // enough to slow down for
    double length, width;
    double reach, side_reach; // between its centre and ours, when the bumpers or the sides touch
    double side_room;         // beside it; with less, it is in our way
    double cruise;
    double lean;          // how far it is to the right of its own lane's centre
    double left, right;   // the shield takes it to fill the whole of each lane that it is in
    double doubt;         // the room that the shield adds behind it, for what is not known of it
    double stops_at;      // where it is first expected to stand; INFINITY if it is not
    double standing_room; // that we need behind it to get round, if it stops
    double queue;         // the length of the vehicles between us and it, with their gaps
    float s[STEPS + 1], d[STEPS + 1], speed[STEPS + 1];
} Obstacle;

typedef struct {
    const World *world;
    const Telemetry *telemetry;
    double scale; // metres for each unit of s, where we are
    const Shield *shield;
    const Layout *near; // as seen from where the committed points end
    double firm_brake;  // the hardest that we brake, short of an emergency
    int count;
    Obstacle at[MAX_OBSTACLES];
} Obstacles;

void obstacles_expect(Obstacles *obstacles, const Inputs *inputs, const Prediction *prediction,
                      const Shield *shield, const Layout *near);

// The end of a lane is in our way only while we stay in it. On the way out, the road is the limit.
static inline bool obstacle_counts(const Obstacle *other, int our_lane) {
    return other->id != LANE_END || other->lane == our_lane;
}

// Whether it has stood for so long that its cruising speed is forgotten.
static inline bool obstacle_has_settled(const Obstacle *other) {
    const double forgotten = 0.05; // m/s
    return other->cruise <= forgotten;
}

// Whether our box, at this d, is in a lane that it fills.
static inline bool obstacle_fills(const World *world, const Obstacle *other, double d) {
    double half = world->settings.car_width / 2 + world->tuning.shield_side_gap;
    return d + half > other->left && d - half < other->right;
}

// The same, or else too near where it will be at either of two steps.
static inline bool obstacle_is_in_way(const World *world, const Obstacle *other, int step,
                                      int later, double d) {
    double nearest =
        lesser(fabs(d - other->d[step]), fabs(d - other->d[later < STEPS ? later : STEPS]));
    return nearest < other->side_reach + other->side_room || obstacle_fills(world, other, d);
}
