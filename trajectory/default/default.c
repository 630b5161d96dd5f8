// Drives the best of behaviour's options that is safe. If none is, it looks for the least harm.
#include "cost.h"
#include "lane_position.h"
#include "path.h"
#include "tracks.h"
#include "way_out.h"

enum { WRITTEN_STEPS = 15 }; // the bridge adds a stop after these
// Moving away from where we want to be faster than this, in m/s, calls for brisk steering.
static const double STRAYING = 0.35;
static const double ARRIVED = 0.4; // m from where we want to be
// At a crawl, a steep move within the lane would swing our tail out of it. So we aim only this
// far aside, or as far as levelling out takes, and steer gently while the slope is under the third.
static const double EDGING_STEP = 0.25;
static const double LEVELLING_LENGTH = 2.5;
static const double EDGING_SLOPE = 0.08;
static const double GENTLE_PACE = 0.5;
// If we turn back, our sideways speed carries us on as it would in this many seconds.
static const double SWING_TIME = 0.6;
// Without prediction, a car's sideways speed is trusted for this long.
static const double DRIFT_TIME = 0.6;
// Among ways out that are equally safe, the mildest and the one already begun are preferred.
static const double HARM_OF_SWITCHING = 8;
static const double HARM_OF_EFFORT = 3;
static const double STANDING_SPEED = 0.5;

typedef struct {
    const Inputs *inputs;
    Obstacles obstacles;
    Candidate trial, best;
    Assessment assessment; // of `best`
    Option option;         // that `best` carries out
} Planner;

static bool begins_change(const Inputs *inputs, int lane) {
    const Settings *settings = &inputs->world->settings;
    const Telemetry *telemetry = inputs->telemetry;
    double offset = telemetry->start.d - lane_centre(settings, lane);
    // Turning back to the lane that we have not yet left is no new change.
    return lane != telemetry->plan.lane && fabs(offset) > 0.67 * settings->lane_width;
}

static Assessment try_aim(Planner *planner, Aim aim, bool choosing) {
    candidate_roll_out(&planner->trial, &planner->obstacles, aim);
    return assess(&planner->trial, &planner->obstacles, choosing);
}

static bool crawls(const Planner *planner) {
    return planner->inputs->telemetry->start.speed < 2 * STEER_CRAWL_SPEED;
}

static Aim aim_at(const Planner *planner, int lane, double speed) {
    const World *world = planner->inputs->world;
    const Motion *start = &planner->inputs->telemetry->start;
    Aim aim = {lane, lane_position_choose(&planner->obstacles, lane), speed, STEER_PACE};
    double away = -copysign(1, aim.d - start->d) * start->slope;
    bool strays = away * start->speed > STRAYING && fabs(aim.d - start->d) > STRAYING;
    if (strays && !begins_change(planner->inputs, lane)) {
        aim.pace = BRISK_PACE;
    } else if (crawls(planner) && world_in_lane(world, start->d, lane)) {
        double step = greater(EDGING_STEP, LEVELLING_LENGTH * fabs(start->slope));
        aim.d = clamp(aim.d, start->d - step, start->d + step);
        aim.pace = -away < EDGING_SLOPE && away < EDGING_SLOPE / 2 ? GENTLE_PACE : STEER_PACE;
    }
    return aim;
}

// Hurries a change if the cars ahead are braking. Returns false if it is better not made.
static bool pace_change(const Planner *planner, Aim *aim, bool choosing) {
    const Settings *settings = &planner->inputs->world->settings;
    const Motion *start = &planner->inputs->telemetry->start;
    double offset = start->d - aim->d;
    if (fabs(offset) < ARRIVED) {
        return true;
    }
    bool finishes = way_out_pace(&planner->obstacles, aim);
    if (choosing) {
        return finishes && way_out_is_sure(&planner->obstacles, *aim);
    }
    int origin = aim->lane + (offset > 0 ? 1 : -1);
    double swung = offset + SWING_TIME * start->slope * start->speed;
    if (finishes || lesser(fabs(offset), fabs(swung)) < settings->lane_width / 2 || origin < 0 ||
        origin >= settings->lanes) {
        return true;
    }
    Aim back = aim_at(planner, origin, aim->speed);
    return !way_out_pace(&planner->obstacles, &back);
}

// Returns what is wrong with the option, if anything. Otherwise `trial` carries it out.
static Assessment try_option(Planner *planner, const Option *option) {
    const Telemetry *telemetry = planner->inputs->telemetry;
    bool choosing = begins_change(planner->inputs, option->lane);
    // Two lanes at once are taken one at a time.
    int here = lane_at(&planner->inputs->world->settings, telemetry->start.d);
    int lane = clamp_int(option->lane, here - 1, here + 1);
    Aim aim = aim_at(planner, lane, option->speed);
    if (!pace_change(planner, &aim, choosing)) {
        return (Assessment){.fault = "might not be finished", .car = -1};
    }
    Assessment assessment = try_aim(planner, aim, choosing);
    if (assessment.fault && (!choosing || crawls(planner))) {
        aim.pace = aim.pace <= STEER_PACE ? BRISK_PACE : SHARP_PACE;
        if (!try_aim(planner, aim, choosing).fault) {
            return (Assessment){0};
        }
    }
    return assessment;
}

static void note_refusal(Path *out, int index, const Assessment *assessment) {
    Refusal *refusal = &out->refusals[out->refusal_count++];
    refusal->option = index;
    text_copy(refusal->reason, sizeof refusal->reason, assessment->fault);
    if (assessment->car >= 0) {
        text_append(refusal->reason, sizeof refusal->reason, " car %d", assessment->car);
    }
}

// Between lanes it is the one that we are making for, since each change of mind keeps us there.
static int lane_held(const Inputs *inputs) {
    const Telemetry *telemetry = inputs->telemetry;
    return world_straddles(inputs->world, telemetry->start.d, LINE_MARGIN)
               ? telemetry->plan.lane
               : lane_at(&inputs->world->settings, telemetry->start.d);
}

static void try_way_out(Planner *planner, Aim aim) {
    Assessment assessment = try_aim(planner, aim, begins_change(planner->inputs, aim.lane));
    // A collision that we steer into is worse than one that comes to us.
    assessment.harm *= assessment.contact && aim.lane != lane_held(planner->inputs) ? 2 : 1;
    // If we stand, it is milder to wait than to squeeze past something.
    bool stands = planner->inputs->telemetry->start.speed < STANDING_SPEED;
    Effort mildest = stands ? EFFORT_BRAKE : EFFORT_NORMAL;
    assessment.harm += HARM_OF_EFFORT * (aim.effort != mildest) + aim.pace / 10 +
                       HARM_OF_SWITCHING * (aim.lane != planner->inputs->telemetry->plan.lane);
    if (assessment.harm < planner->assessment.harm || planner->assessment.harm == INFINITY) {
        planner->assessment = assessment;
        planner->best = planner->trial;
    }
}

static void try_ways_out_in(Planner *planner, int lane) {
    const double paces[] = {STEER_PACE, SHARP_PACE};
    double cruise = planner->inputs->world->cruise;
    double usual = lane_position_choose(&planner->obstacles, lane);
    for (Effort effort = EFFORT_NORMAL; effort <= EFFORT_DASH; effort++) {
        for (int i = 0; i < COUNT_OF(paces); i++) {
            try_way_out(planner, (Aim){lane, usual, cruise, paces[i], effort});
        }
    }
}

static void find_way_out(Planner *planner, const Path *out) {
    static const char *const efforts[] = {"steering clear", "braking hard", "speeding clear"};
    const Inputs *inputs = planner->inputs;
    int here = lane_at(&inputs->world->settings, inputs->telemetry->start.d);
    planner->assessment.harm = INFINITY;
    for (int lane = here - 1; lane <= here + 1; lane++) {
        // From a crawl, a new lane change would take too long to get us away from anything.
        bool too_slow = crawls(planner) && lane != here && begins_change(inputs, lane);
        if (lane >= 0 && lane < inputs->world->settings.lanes && !too_slow) {
            try_ways_out_in(planner, lane);
        }
    }
    Option *option = &planner->option;
    text_copy(option->action, sizeof option->action, "evade");
    text_format(option->reason, sizeof option->reason, "%s%s; the first option was refused: %s",
                planner->assessment.fault ? "nothing is safe, so doing the least harm by " : "",
                efforts[planner->best.aim.effort], out->refusals[0].reason);
}

static void choose(Planner *planner, const Behaviour *behaviour, Path *out) {
    const Telemetry *telemetry = planner->inputs->telemetry;
    bool tried_present_lane = false;
    out->refusal_count = 0;
    for (int i = 0; i < behaviour->option_count; i++) {
        planner->option = behaviour->options[i];
        // A change that lost to staying is no way out of a hazard: braking may well be.
        if (tried_present_lane && begins_change(planner->inputs, planner->option.lane)) {
            continue;
        }
        planner->assessment = try_option(planner, &planner->option);
        if (!planner->assessment.fault) {
            planner->best = planner->trial;
            return;
        }
        tried_present_lane |= planner->option.lane == telemetry->plan.lane;
        note_refusal(out, i, &planner->assessment);
    }
    if (!tried_present_lane) {
        planner->option = (Option){"keep", telemetry->plan.lane, behaviour->options[0].speed, 0,
                                   "waiting for a safe gap"};
        planner->assessment = try_option(planner, &planner->option);
        planner->best = planner->trial;
    }
    if (planner->assessment.fault) {
        find_way_out(planner, out);
    }
}

void plan_default(const Inputs *inputs, Path *out) {
    Planner planner;
    planner.inputs = inputs;
    if (inputs->prediction) {
        obstacles_init(&planner.obstacles, inputs, inputs->prediction);
    } else {
        Prediction own;
        tracks_extrapolate(inputs->world, inputs->telemetry, DRIFT_TIME, &own);
        obstacles_init(&planner.obstacles, inputs, &own);
    }
    Behaviour unguided = {.option_count = 1, .options = {path_option_unguided(inputs)}};
    choose(&planner, inputs->behaviour ? inputs->behaviour : &unguided, out);
    planner.option.lane = planner.best.aim.lane;
    if (planner.best.wary_speed < lesser(planner.option.speed, inputs->telemetry->speed + 1)) {
        text_append(planner.option.reason, REASON_SIZE, "; wary of the queue beside us");
    }
    path_begin(out, inputs->telemetry, inputs->telemetry->committed, &planner.option);
    candidate_write(&planner.best, inputs->world->road, WRITTEN_STEPS, out);
    out->unsafe = planner.assessment.fault != NULL;
}
