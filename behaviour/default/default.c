// Costs each move that could be made now by the best that can follow it, and ranks them.
#include "option.h"
#include "search.h"

// Further than this from its lane's centre, in lane widths, the car is still changing to it.
static const double CHANGING = 0.33;
static const double SETTLED_RATE = 0.4; // m/s across the road
// A change under way is called off only when a gap falls below this share of what it needed.
static const double GAP_TO_GO_ON = 0.35;
// An option must beat what we are doing by this many metres, or noise would make us dither.
static const double RESOLVE = 0.3;
static const double HOLD_RESOLVE = 2;
// Options that lose by more than this are not costed exactly.
static const double WORTH_KNOWING = 6;
// It is worth this many metres to get out of the way of a car that is this much over our top
// speed and this many seconds behind.
static const double PURSUIT_COST = 30;
static const double PURSUIT_SPEED = 4;
static const double PURSUIT_TIME = 8;
// Past this share of a lane, turning back takes longer than going on. Trajectory may still do it.
static const double TURNING_POINT = 0.13;

typedef struct {
    const Inputs *inputs;
    Scene scene;
    Node now;
    double keeping; // the cost of keeping the lane
    double best;
    Behaviour *out;
} Choice;

static const char *side_name(const Choice *choice, int lane) {
    return lane < choice->now.lane ? "left" : "right";
}

static Node node_in(const Choice *choice, int lane) {
    return (Node){.lane = lane,
                  .slot = queue_slot(&choice->scene.queues[lane], 0, 0),
                  .speed = choice->inputs->telemetry->start.speed};
}

static void describe_leader(const Choice *choice, Option *option) {
    const double in_sight = 100;
    const Forecast *leader = scene_leader(&choice->scene, &choice->now);
    if (leader && leader->s[0] < in_sight) {
        text_append(option->reason, sizeof option->reason, "; car %d is %d m ahead at %d mph",
                    leader->id, (int)leader->s[0], (int)lround(leader->speed[0] / MPH));
    }
}

// A car that is coming up much faster than we may go, and shows no sign of slowing; or NULL.
static const Forecast *pursuer(const Choice *choice) {
    const Node *now = &choice->now;
    const Forecast *car =
        now->slot > 0 ? &choice->scene.queues[now->lane].cars[now->slot - 1] : NULL;
    bool pursues = car && !car->braking && car->speed[0] > choice->scene.cruise + PURSUIT_SPEED &&
                   -car->s[0] < PURSUIT_TIME * (car->speed[0] - now->speed);
    // While we are slow, a lane change takes long and speeding up is the better answer.
    return pursues && now->speed > choice->scene.cruise / 2 ? car : NULL;
}

static void add_keep(Choice *choice) {
    const Scene *scene = &choice->scene;
    Node node = choice->now;
    move_on(scene, &node, scene->cruise);
    choice->best = choice->keeping =
        search_from(scene, &node, INFINITY) + (pursuer(choice) ? PURSUIT_COST : 0);
    bool held_up = node.speed < scene->cruise - 0.5 && node.speed < choice->now.speed + 0.5;
    Option *option = option_add(choice->out, choice->inputs, node.lane, scene->cruise, "%s",
                                held_up ? "following" : "free to drive on");
    option->cost = (float)choice->keeping;
    describe_leader(choice, option);
}

static void add_change(Choice *choice, int lane) {
    const Scene *scene = &choice->scene;
    Node node = choice->now;
    double speed = scene->cruise;
    const Forecast *in_the_way = move_over(scene, &node, lane);
    if (in_the_way && !move_back_and_over(scene, &node, lane, in_the_way, &speed)) {
        return;
    }
    bool holding = text_equal(choice->inputs->telemetry->plan.action, "hold");
    double resolve = in_the_way ? HOLD_RESOLVE : RESOLVE;
    double cost = search_from(scene, &node, choice->best + WORTH_KNOWING) +
                  (holding ? -HOLD_RESOLVE : resolve);
    choice->best = lesser(choice->best, cost);
    Option *option = NULL;
    if (in_the_way) {
        option = option_add(choice->out, choice->inputs, choice->now.lane, speed,
                            "dropping behind car %d to get to the %s lane", in_the_way->id,
                            side_name(choice, lane));
        text_copy(option->action, sizeof option->action, "hold");
    } else if (pursuer(choice)) {
        option = option_add(choice->out, choice->inputs, lane, speed, "making way for car %d",
                            pursuer(choice)->id);
    } else {
        option = option_add(choice->out, choice->inputs, lane, speed, "the %s lane %s",
                            side_name(choice, lane),
                            cost < choice->keeping ? "gets us further" : "gains nothing yet");
    }
    option->cost = (float)cost;
    describe_leader(choice, option);
}

// Finishes the change, unless the gap has closed and we can still turn back.
static void add_going_on(Choice *choice, int origin, double share_left) {
    const Scene *scene = &choice->scene;
    int lane = choice->now.lane;
    Node node = choice->now;
    node.slot = queue_slot(&scene->queues[lane], 2, 2 * node.speed);
    move_on(scene, &node, scene->cruise);
    move_on(scene, &node, scene->cruise);
    const Forecast *crowding =
        share_left > 1 - TURNING_POINT ? scene_crowding(scene, &node, GAP_TO_GO_ON) : NULL;

    Option *on = option_add(choice->out, choice->inputs, lane, scene->cruise,
                            "finishing the change to lane %d", lane);
    on->cost = (float)search_from(scene, &node, INFINITY);
    text_copy(on->action, sizeof on->action, lane < origin ? "left" : "right");
    Option *back = option_add(choice->out, choice->inputs, origin, scene->cruise,
                              "calling off the change to lane %d", lane);
    back->cost = on->cost + (float)(crowding ? -WORTH_KNOWING : WORTH_KNOWING);
    text_copy(back->action, sizeof back->action, "abort");
    if (crowding) {
        text_append(back->reason, sizeof back->reason, ": car %d is too near", crowding->id);
    }
}

void decide_default(const Inputs *inputs, Behaviour *out) {
    const Settings *settings = &inputs->world->settings;
    const Motion *start = &inputs->telemetry->start;
    int lane = inputs->telemetry->plan.lane;
    Choice choice;
    choice.inputs = inputs;
    choice.out = out;
    scene_init(&choice.scene, inputs);
    choice.now = node_in(&choice, lane);
    out->option_count = 0;

    double offset = (start->d - lane_centre(settings, lane)) / settings->lane_width;
    int origin = offset < 0 ? lane - 1 : lane + 1;
    if (fabs(offset) > CHANGING && origin >= 0 && origin < settings->lanes) {
        add_going_on(&choice, origin, fabs(offset));
    } else {
        add_keep(&choice);
        for (int side = -1; side <= 1; side += 2) {
            // A change may run on into the next lane, but not swing straight back.
            bool swings_back = side * start->slope * start->speed < -SETTLED_RATE;
            if (lane + side >= 0 && lane + side < settings->lanes && !swings_back) {
                add_change(&choice, lane + side);
            }
        }
    }
    options_sort(out);
}
