#include "moves.h"

#include "gaps.h"

// Each second further ahead counts for this much less.
static const double DISCOUNT = 0.96;
// A change must win back this many metres.
static const double CHANGE_COST = 5;
// In m/s^2, and short of what trajectory can do, so that a plan is not counted on too finely.
static const double SPEED_UP = 2;
static const double SLOW_DOWN = 3;
// From the start of a change until we are clear of a car in the old lane.
static const double CLEARING_TIME = 2.6;
// How much of the gaps that merging needs must be there, in each second of a change. By the last,
// we and the car behind will have begun to allow for each other.
static const double GAP_SHARES[CHANGE_STEPS] = {0, 1, 0.5};
// A car two lanes away may take the same gap at the same moment, if it is this near.
static const double FAR_LANE_ROOM = 1;
static const double RESTLESS_ROOM = 4;
static const double DROP_BACK_SPEED = 3.5;
enum { LONGEST_DROP = 14 };

void scene_init(Scene *scene, const Inputs *inputs) {
    scene->settings = &inputs->world->settings;
    scene->cruise = inputs->world->cruise;
    for (int k = 0; k < FORECAST_STEPS; k++) {
        scene->weight[k] = k == 0 ? 1 : scene->weight[k - 1] * DISCOUNT;
    }
    for (int lane = 0; lane < scene->settings->lanes; lane++) {
        forecast_lane(inputs, lane, &scene->queues[lane]);
    }
}

const Forecast *scene_leader(const Scene *scene, const Node *node) {
    const Queue *queue = &scene->queues[node->lane];
    return node->slot < queue->count ? &queue->cars[node->slot] : NULL;
}

static double gap_to(const Scene *scene, const Node *node, const Forecast *car) {
    return car->s[node->step] - node->s - scene->settings->car_length;
}

// At the next step, if we keep our speed.
static double gap_after(const Scene *scene, const Node *node, const Forecast *car) {
    return car->s[node->step + 1] - (node->s + node->speed) - scene->settings->car_length;
}

void move_on(const Scene *scene, Node *node, double top_speed) {
    const Forecast *leader = scene_leader(scene, node);
    double speed = clamp(top_speed, node->speed - SLOW_DOWN, node->speed + SPEED_UP);
    if (leader) {
        double gap = gap_after(scene, node, leader);
        double its_speed = leader->speed[node->step + 1];
        speed =
            clamp(speed_behind(scene->settings, gap, its_speed), node->speed - FULL_BRAKE, speed);
    }
    double distance = (node->speed + speed) / 2;
    node->cost += scene->weight[node->step] * greater(scene->cruise - distance, 0);
    node->s += distance;
    node->speed = speed;
    node->step++;
}

const Forecast *scene_crowding(const Scene *scene, const Node *node, double scale) {
    int k = node->step;
    const Forecast *leader = scene_leader(scene, node);
    if (leader &&
        gap_to(scene, node, leader) < scale * gap_to_merge_behind(node->speed, leader->speed[k])) {
        return leader;
    }
    const Forecast *follower =
        node->slot > 0 ? &scene->queues[node->lane].cars[node->slot - 1] : NULL;
    if (follower &&
        node->s - follower->s[k] - scene->settings->car_length <
            scale * gap_to_merge_ahead(scene->settings, node->speed, follower->speed[k])) {
        return follower;
    }
    return NULL;
}

static const Forecast *alongside(const Scene *scene, const Node *node, int lane) {
    const Queue *queue = &scene->queues[lane];
    for (int i = 0; i < queue->count; i++) {
        double room = queue->cars[i].restless ? RESTLESS_ROOM : FAR_LANE_ROOM;
        if (fabs(queue->cars[i].s[node->step] - node->s) < scene->settings->car_length + room) {
            return &queue->cars[i];
        }
    }
    return NULL;
}

// On our way out of a lane, it is enough to be clear before we would reach its leader.
static double speed_leaving(const Scene *scene, const Node *node, const Forecast *leader,
                            double time_left) {
    if (!leader || time_left < 1) {
        return scene->cruise;
    }
    double room =
        gap_to(scene, node, leader) + distance_braking(leader->speed[node->step], time_left);
    int next = node->step + 1;
    double behind = speed_to_stop_behind(gap_after(scene, node, leader), leader->speed[next]);
    return lesser(greater(room / time_left, behind), scene->cruise);
}

const Forecast *move_over(const Scene *scene, Node *node, int lane) {
    enum { ENTERS = 2 }; // the step by which we reach into the new lane
    const Forecast *old_leader = scene_leader(scene, node);
    int beyond = 2 * lane - node->lane;
    bool has_beyond = beyond >= 0 && beyond < scene->settings->lanes;
    Node moved = *node;
    moved.lane = lane;
    moved.slot =
        queue_slot(&scene->queues[lane], node->step + ENTERS, node->s + ENTERS * node->speed);
    moved.cost += CHANGE_COST * scene->weight[node->step];
    for (int k = 1; k <= CHANGE_STEPS; k++) {
        move_on(scene, &moved, speed_leaving(scene, &moved, old_leader, CLEARING_TIME - k + 1));
        const Forecast *in_the_way = scene_crowding(scene, &moved, GAP_SHARES[k - 1]);
        if (!in_the_way && has_beyond) {
            in_the_way = alongside(scene, &moved, beyond);
        }
        if (in_the_way) {
            return in_the_way;
        }
    }
    *node = moved;
    return NULL;
}

bool move_back_and_over(const Scene *scene, Node *node, int lane, const Forecast *in_the_way,
                        double *speed) {
    Node dropped = *node;
    *speed = in_the_way->speed[node->step] - DROP_BACK_SPEED;
    if (*speed < DROP_BACK_SPEED || *speed > node->speed + 1) {
        return false;
    }
    for (int k = 0; k < LONGEST_DROP && dropped.step < HORIZON - 1; k++) {
        move_on(scene, &dropped, *speed);
        if (dropped.s < in_the_way->s[dropped.step] && !move_over(scene, &dropped, lane)) {
            *node = dropped;
            return true;
        }
    }
    return false;
}
