#include "way.h"

#include "lane_position.h"

// Four metres take 4.2, 3.3 and 2.7 s.
static const double PACE[PACES] = {STEER_PACE, 6.5, 12};
// At a crawl, a steep move within the lane would swing our tail out of it. So we aim only this far
// aside, with this share of the pace, or else as far as levelling out takes.
static const double EDGING_STEP = 0.25;
static const double EDGING_PACE = 0.15;
static const double LEVELLING_LENGTH = 3;
static const double PULLING_TIME = 2;

static bool crawls(const Motion *motion) {
    return motion->speed < 2 * STEER_CRAWL_SPEED;
}

static double lanes_from(const Inputs *inputs, int lane) {
    const Settings *settings = &inputs->world->settings;
    return fabs(inputs->telemetry->start.d - lane_centre(settings, lane)) / settings->lane_width;
}

// Turning back to the lane that we have not yet left is no new change.
static bool begins_change(const Inputs *inputs, int lane) {
    return lane != inputs->telemetry->plan.lane && lanes_from(inputs, lane) > 2.0 / 3;
}

static int add_ways(const Inputs *inputs, Way way, Way *ways, int count) {
    const Tuning *tuning = &inputs->world->tuning;
    double of_lane = way.reluctance;
    way.begins = begins_change(inputs, way.lane);
    way.can_turn_back = way.begins || lanes_from(inputs, way.lane) > 0.8;
    for (way.pace = 0; way.pace < PACES; way.pace++) {
        for (way.effort = 0; way.effort < EFFORTS; way.effort++) {
            // A change that needs force is only for evading. At a crawl, sharp steering is none.
            bool forced =
                way.effort != EFFORT_NORMAL || (way.pace > 0 && !crawls(&inputs->telemetry->start));
            way.reluctance = tuning->cost_pace * way.pace +
                             tuning->cost_effort * (way.effort != EFFORT_NORMAL) +
                             greater(of_lane, way.begins && forced ? tuning->cost_evading : 0);
            int k = count++;
            for (; k > 0 && ways[k - 1].reluctance > way.reluctance; k--) {
                ways[k] = ways[k - 1];
            }
            ways[k] = way;
        }
    }
    return count;
}

// Two lanes at once are taken one at a time. A change that lost to staying counts as not asked for.
static int option_for(const Inputs *inputs, const Behaviour *behaviour, int here, int lane) {
    for (int i = 0; i < behaviour->option_count; i++) {
        int its_lane = clamp_int(behaviour->options[i].lane, here - 1, here + 1);
        if (its_lane == lane) {
            return i;
        }
        if (its_lane == inputs->telemetry->plan.lane && begins_change(inputs, lane)) {
            break;
        }
    }
    return -1;
}

int ways_list(const Inputs *inputs, const Behaviour *behaviour, Way ways[MOST_WAYS]) {
    const World *world = inputs->world;
    int here = lane_at(&world->settings, inputs->telemetry->start.d);
    int count = 0;
    for (int lane = here > 0 ? here - 1 : 0; lane <= here + 1 && lane < world->settings.lanes;
         lane++) {
        int option = option_for(inputs, behaviour, here, lane);
        Way way = {option, lane, .speed = behaviour->options[option < 0 ? 0 : option].speed};
        way.reluctance =
            option < 0 && begins_change(inputs, lane)
                ? world->tuning.cost_evading
                : world->tuning.cost_rank * (option < 0 ? behaviour->option_count : option);
        count = add_ways(inputs, way, ways, count);
    }
    return count;
}

Aim way_aim(const Way *way, const Obstacles *expected) {
    const Motion *start = &expected->telemetry->start;
    Aim aim = {way->lane,   lane_position(expected, way->lane),
               way->speed,  PACE[way->pace],
               way->effort, INFINITY};
    // From close behind a standing vehicle, no room is to be spent on gentle steering.
    for (const Obstacle *it = expected->at; it < expected->at + expected->count && crawls(start);
         it++) {
        double gap = it->s[0] - obstacle_reach(expected->world, it);
        bool passed = obstacle_fills(expected->world, it, start->d) &&
                      !obstacle_fills(expected->world, it, aim.d);
        aim.pace = passed && it->s[0] > 0 &&
                           gap + it->speed[0] * PULLING_TIME < 2 * pull_out_gap(expected->world)
                       ? PACE[PACES - 1]
                       : aim.pace;
    }
    if (crawls(start) && world_in_lane(expected->world, start->d, way->lane)) {
        double step = greater(EDGING_STEP, LEVELLING_LENGTH * fabs(start->slope));
        aim.d = clamp(aim.d, start->d - step, start->d + step);
        aim.pace *= step == EDGING_STEP && way->pace == 0 ? EDGING_PACE : 1;
    }
    return aim;
}
