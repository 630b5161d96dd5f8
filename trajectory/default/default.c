// Tries ways to drive, the most wanted first, until none that is left could cost less.
#include "merging.h"
#include "path.h"
#include "tracks.h"
#include "way_out.h"

enum { WRITTEN_STEPS = 15 }; // the bridge adds a stop after these
// Without prediction, a car's sideways speed is trusted for this long.
static const double DRIFT_TIME = 0.6;

typedef struct {
    const Behaviour *behaviour;
    Obstacles expected;
    bool known[MAX_LANES][PACES]; // whether its way out has been found
    Cost ways_out[MAX_LANES][PACES];
    Cost as_asked[MAX_OPTIONS]; // of each option, driven gently
    Way way;                    // the best so far
    Cost cost;
    Candidate candidate;
} Choice;

static Cost try_way(Choice *choice, const Way *way, Candidate *candidate) {
    const World *world = choice->expected.world;
    Cost cost = {way->reluctance};
    candidate_roll_out(candidate, &choice->expected, way_aim(way, &choice->expected));
    cost_add_harm(&cost, candidate, &choice->expected);
    if (way->can_turn_back) {
        merging_add_cost(&cost, candidate, &choice->expected, way->begins);
    }
    double unsafe = way->begins ? 2 * world->tuning.cost_evading : 0;
    // Within a lane, the pedals themselves keep a way out.
    if (cost.total + (cost.fault ? unsafe : 0) < choice->cost.total &&
        candidate_crosses(candidate, world)) {
        Cost *worst = &choice->ways_out[way->lane][way->pace];
        if (!choice->known[way->lane][way->pace]) {
            choice->known[way->lane][way->pace] = true;
            *worst = way_out_cost(way, &choice->expected);
        }
        cost_add(&cost, world->tuning.worst_share * worst->total,
                 way->begins && worst->fault ? "no way out" : NULL, worst->car);
    }
    cost.total += cost.fault ? unsafe : 0;
    return cost;
}

static void choose(Choice *choice, const Inputs *inputs) {
    Way ways[MOST_WAYS];
    int count = ways_list(inputs, choice->behaviour, ways);
    for (const Way *way = ways; way < ways + count && way->reluctance < choice->cost.total; way++) {
        Candidate candidate;
        Cost cost = try_way(choice, way, &candidate);
        if (way->option >= 0 && way->pace == 0 && way->effort == EFFORT_NORMAL) {
            choice->as_asked[way->option] = cost;
        }
        if (way == ways || cost.total < choice->cost.total) {
            choice->way = *way;
            choice->cost = cost;
            choice->candidate = candidate;
        }
    }
}

static void note_refusals(const Choice *choice, bool evades, Path *out) {
    int carried_out = evades ? -1 : choice->way.option;
    out->refusal_count = 0;
    for (int i = 0; i < choice->behaviour->option_count && i != carried_out; i++) {
        const Cost *cost = &choice->as_asked[i];
        if (i == 0 || cost->fault) {
            Refusal *refusal = &out->refusals[out->refusal_count++];
            refusal->option = i;
            text_copy(refusal->reason, NAME_SIZE, cost->fault ? cost->fault : "too risky");
            if (cost->fault && cost->car == LANE_END) {
                text_copy(refusal->reason, NAME_SIZE, "the lane ends too soon");
            } else if (cost->fault && cost->car >= 0) {
                text_append(refusal->reason, NAME_SIZE, " car %d", cost->car);
            }
        }
    }
}

static Option explain(const Choice *choice, Path *out) {
    static const char *const efforts[] = {"steering clear", "braking hard", "speeding clear"};
    const Telemetry *telemetry = choice->expected.telemetry;
    const Way *way = &choice->way;
    bool evades = choice->cost.fault || way->effort != EFFORT_NORMAL ||
                  (way->option < 0 && way->lane != telemetry->plan.lane);
    note_refusals(choice, evades, out);
    Option option = {"keep", .reason = "waiting for a safe gap"};
    if (evades) {
        text_copy(option.action, NAME_SIZE, "evade");
        text_format(option.reason, REASON_SIZE, "%s%s; the first option was refused: %s",
                    choice->cost.fault ? "nothing is safe, so doing the least harm by " : "",
                    efforts[way->effort], out->refusals[0].reason);
    } else if (way->option >= 0) {
        option = choice->behaviour->options[way->option];
    }
    if (choice->candidate.passing_speed < lesser(way->speed, telemetry->speed + 1)) {
        text_append(option.reason, REASON_SIZE, "; wary of the queue beside us");
    }
    option.lane = way->lane;
    return option;
}

void plan_default(const Inputs *inputs, Path *out) {
    Behaviour unguided = {.option_count = 1, .options = {path_option_unguided(inputs)}};
    Choice choice; // too large to clear as a whole in every frame
    choice.behaviour = inputs->behaviour ? inputs->behaviour : &unguided;
    choice.cost = (Cost){INFINITY};
    memset(choice.known, 0, sizeof choice.known);
    memset(choice.as_asked, 0, sizeof choice.as_asked);
    Prediction own;
    if (!inputs->prediction) {
        tracks_extrapolate(inputs->world, inputs->telemetry, DRIFT_TIME, &own);
    }
    Layout near;
    world_layout_near(inputs->world, inputs->telemetry->start.s, &near);
    obstacles_expect(&choice.expected, inputs, inputs->prediction ? inputs->prediction : &own,
                     &near);
    choose(&choice, inputs);
    Option option = explain(&choice, out);
    path_begin(out, inputs->telemetry, inputs->telemetry->committed, &option);
    candidate_write(&choice.candidate, inputs->world->road, WRITTEN_STEPS, out);
    out->unsafe = choice.cost.fault != NULL;
}
