#include "moves.h"

#include "safety.h"

// How much of the gaps that merging needs must be there, in each second of a change. By the last,
// we and the car behind will have begun to allow for each other.
static const double GAP_SHARES[CHANGE_STEPS] = {1, 1, 0.5};
enum { LONGEST_DROP = 14 };

void scene_init(Scene *scene, const Inputs *inputs) {
    scene->settings = &inputs->world->settings;
    scene->world = inputs->world;
    scene->tuning = &inputs->world->tuning;
    scene->cruise = inputs->world->cruise;
    for (int k = 0; k < FORECAST_STEPS; k++) {
        scene->weight[k] = k == 0 ? 1 : scene->weight[k - 1] * scene->tuning->discount;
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
    double speed = clamp(top_speed, node->speed - scene->settings->comfort_brake,
                         node->speed + scene->tuning->speed_up);
    if (leader) {
        double gap = gap_after(scene, node, leader);
        double its_speed = leader->speed[node->step + 1];
        speed =
            clamp(following_speed(scene->world, gap, its_speed), node->speed - ACCEL_BUDGET, speed);
    }
    double distance = (node->speed + speed) / 2;
    node->cost += scene->weight[node->step] * greater(scene->cruise - distance, 0);
    node->s += distance;
    node->speed = speed;
    node->step++;
}

// The car that makes the node's place in its lane unsafe, with the rule's gaps scaled; or NULL.
static const Forecast *crowding(const Scene *scene, const Node *node, double scale) {
    int k = node->step;
    const Forecast *leader = scene_leader(scene, node);
    double spare = 2 * scene->tuning->spare_time * node->speed;
    if (leader && gap_to(scene, node, leader) - scale * spare <
                      scale * safety_gap_ahead(scene->world, node->speed, leader->speed[k])) {
        return leader;
    }
    const Forecast *follower =
        node->slot > 0 ? &scene->queues[node->lane].cars[node->slot - 1] : NULL;
    if (follower && node->s - follower->s[k] - scene->settings->car_length <
                        scale * safety_gap_behind(scene->world, node->speed, follower->speed[k])) {
        return follower;
    }
    return NULL;
}

static const Forecast *alongside(const Scene *scene, const Node *node, int lane) {
    const Queue *queue = &scene->queues[lane];
    for (int i = 0; i < queue->count; i++) {
        double room =
            queue->cars[i].restless ? scene->tuning->restless_room : scene->tuning->far_lane_room;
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
    double room = gap_to(scene, node, leader) +
                  safety_least_advance(scene->world, leader->speed[node->step], time_left);
    int next = node->step + 1;
    double behind =
        safety_speed_behind(scene->world, gap_after(scene, node, leader), leader->speed[next]);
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
    moved.cost += scene->tuning->change_cost * scene->weight[node->step];
    for (int k = 1; k <= CHANGE_STEPS; k++) {
        move_on(scene, &moved,
                speed_leaving(scene, &moved, old_leader, scene->tuning->clearing_time - k + 1));
        const Forecast *in_the_way = crowding(scene, &moved, GAP_SHARES[k - 1]);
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
    *speed = in_the_way->speed[node->step] - scene->tuning->drop_back_speed;
    if (*speed < scene->tuning->drop_back_speed || *speed > node->speed + 1) {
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
