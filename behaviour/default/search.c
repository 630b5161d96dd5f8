#include "search.h"

enum { BEAM = 8, DROP_EVERY = 3 };
// Nodes this alike have the same future.
static const double SAME_S = 5;
static const double SAME_SPEED = 1.5;

typedef struct {
    int count;
    Node nodes[BEAM];
} Beam;

typedef struct {
    const Scene *scene;
    double best;
    Beam beams[HORIZON];
} Search;

static double lateness(const Scene *scene, const Node *node) {
    return scene->deadlines.count > 0
               ? deadlines_lateness(&scene->deadlines, scene->world, node->lane, node->s)
               : 0;
}

// The cost so far, and the least that regaining speed will add.
static double outlook(const Scene *scene, const Node *node) {
    double deficit = greater(scene->cruise - node->speed, 0);
    return node->cost +
           scene->weight[node->step] * square(deficit) / (2 * scene->tuning->speed_up) / 2;
}

static bool alike(const Node *a, const Node *b) {
    return a->lane == b->lane && a->slot == b->slot && a->kept_behind == b->kept_behind &&
           fabs(a->s - b->s) < SAME_S && fabs(a->speed - b->speed) < SAME_SPEED;
}

static void finish(Search *search, const Node *node) {
    const Scene *scene = search->scene;
    double allowed = lesser(scene->cruise, layout_speed(&scene->near, node->s, ZONE_BRAKE));
    double loss =
        greater(allowed - node->speed, 0) + scene->tuning->late_cost * lateness(scene, node);
    search->best = lesser(search->best, node->cost + scene->weight[node->step] * loss *
                                                         scene->tuning->terminal_time);
}

static void offer(Search *search, const Node *node) {
    if (node->step >= HORIZON) {
        finish(search, node);
        return;
    }
    if (node->cost >= search->best) {
        return;
    }
    Beam *beam = &search->beams[node->step];
    Node *rival = NULL;
    for (int i = 0; i < beam->count && !rival; i++) {
        rival = alike(&beam->nodes[i], node) ? &beam->nodes[i] : NULL;
    }
    if (!rival && beam->count < BEAM) {
        beam->nodes[beam->count++] = *node;
        return;
    }
    if (!rival) {
        rival = beam->nodes;
        for (int i = 1; i < BEAM; i++) {
            rival = beam->nodes[i].cost > rival->cost ? &beam->nodes[i] : rival;
        }
    }
    if (outlook(search->scene, node) < outlook(search->scene, rival)) {
        *rival = *node;
    }
}

static void expand(Search *search, const Node *node) {
    const Scene *scene = search->scene;
    Node next = *node;
    move_on(scene, &next, scene->cruise);
    offer(search, &next);
    bool late = lateness(scene, node) > 0;
    if (node->kept_behind && node->step % DROP_EVERY == 0) {
        next = *node;
        next.kept_behind = NULL;
        move_on(scene, &next, scene->cruise);
        offer(search, &next);
    }
    // With no car ahead, no other lane can be better.
    for (int lane = node->lane - 1; (late || scene_leader(scene, node)) && lane <= node->lane + 1;
         lane += 2) {
        if (lane < 0 || lane >= scene->settings->lanes) {
            continue;
        }
        next = *node;
        double speed = 0;
        const Forecast *in_the_way = move_over(scene, &next, lane);
        if (!in_the_way || (late && node->step % DROP_EVERY == 0 &&
                            move_back_and_over(scene, &next, lane, in_the_way, &speed))) {
            offer(search, &next);
        }
    }
}

double search_from(const Scene *scene, const Node *root, double bound) {
    Search search;
    search.scene = scene;
    search.best = bound;
    for (int step = 0; step < HORIZON; step++) {
        search.beams[step].count = 0;
    }
    // Staying in the lane is always possible, and its cost prunes the rest.
    Node staying = *root;
    while (staying.step < HORIZON) {
        move_on(scene, &staying, scene->cruise);
    }
    finish(&search, &staying);

    offer(&search, root);
    for (int step = root->step; step < HORIZON; step++) {
        for (int i = 0; i < search.beams[step].count; i++) {
            expand(&search, &search.beams[step].nodes[i]);
        }
    }
    return search.best;
}
