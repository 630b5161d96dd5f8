// Tries ways to drive, the most wanted first, until none that is left could cost less.

#include "merging.h"
#include "path.h"
#include "tracks.h"
#include "way.h"

enum { WRITTEN_STEPS = 15 }; // the bridge adds a stop after these
// Without prediction, a car's sideways speed is trusted for this long.
static const double DRIFT_TIME = 0.6;

typedef struct {
    const Behaviour *behaviour;
    Obstacles expected;
    Shield shield;
    Path *scratch;
    Cost as_asked[MAX_OPTIONS]; // of each option, driven gently
    Way way;                    // the best so far
    Cost cost;
    Candidate candidate;
} Choice;

static Objection ask_shield(Choice *choice, const Candidate *candidate) {
    const Telemetry *telemetry = choice->expected.telemetry;
    Path *path = choice->scratch;
    path->count = telemetry->committed;
    candidate_write(candidate, choice->expected.world->road, WRITTEN_STEPS, path);
    return shield_check(&choice->shield, (Points){path->x, path->y, path->count});
}

// Where the shield will not have it as it is, a little less of the accelerator is often enough.
static Objection filter(Choice *choice, Candidate *candidate) {
    const double first_cut = 1.5;
    Objection objection = ask_shield(choice, candidate);
    Aim aim = candidate->aim;
    double wanted = candidate->jerk[0];
    double before = INFINITY;
    for (double cut = first_cut;
         objection.fault && objection.shortfall < before && aim.most_jerk > -JERK_BUDGET;
         cut *= 2) {
        before = objection.shortfall;
        aim.most_jerk = wanted - cut;
        candidate_roll_out(candidate, &choice->expected, aim);
        objection = ask_shield(choice, candidate);
    }
    return objection;
}

static Cost refusal(Objection objection) {
    return (Cost){INFINITY, objection.vehicle == NO_VEHICLE ? "no safe stop" : "no safe stop for",
                  objection.vehicle};
}

static Cost try_way(Choice *choice, const Way *way, Candidate *candidate) {
    const World *world = choice->expected.world;
    Cost cost = {way->reluctance};
    candidate_roll_out(candidate, &choice->expected, way_aim(way, &choice->expected));
    cost_add_harm(&cost, candidate, &choice->expected);
    if (way->can_turn_back) {
        merging_add_cost(&cost, candidate, &choice->expected, way->begins);
    }
    double unsafe = way->begins ? 2 * world->tuning.cost_evading : 0;
    cost.total += cost.fault ? unsafe : 0;
    if (cost.total < choice->cost.total) {
        Objection objection = filter(choice, candidate);
        cost = objection.fault ? refusal(objection) : cost;
    }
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

static void write_fail_safe(FailSafe stop, Path *out) {
    const Motion *motion = &stop.mover.motion;
    while (stop.ticks < WRITTEN_STEPS * FAIL_SAFE_TICKS) {
        fail_safe_advance(&stop, 1);
        path_add(out, road_point(stop.world->road, (Frenet){motion->s, motion->d}));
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
    shield_init(&choice.shield, inputs->world, inputs->telemetry);
    choice.scratch = out;
    path_begin(out, inputs->telemetry, inputs->telemetry->committed, unguided.options);
    memset(choice.as_asked, 0, sizeof choice.as_asked);
    Prediction own;
    if (!inputs->prediction) {
        tracks_extrapolate(inputs->world, inputs->telemetry, DRIFT_TIME, &own);
    }
    Layout near;
    world_layout_near(inputs->world, inputs->telemetry->start.s, &near);
    obstacles_expect(&choice.expected, inputs, inputs->prediction ? inputs->prediction : &own,
                     &choice.shield, &near);
    choose(&choice, inputs);
    bool stops = choice.cost.total == INFINITY;
    if (stops) {
        choice.way.lane = choice.shield.best.stop.lane;
        choice.way.effort = EFFORT_BRAKE;
    }
    Option option = explain(&choice, out);
    path_begin(out, inputs->telemetry, inputs->telemetry->committed, &option);
    if (stops) {
        write_fail_safe(choice.shield.best, out);
    } else {
        candidate_write(&choice.candidate, inputs->world->road, WRITTEN_STEPS, out);
    }
    out->unsafe = choice.shield.unsafe;
}
