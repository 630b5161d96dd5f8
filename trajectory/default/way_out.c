#include "way_out.h"

enum { FIRST_STEPS = 3 }; // for which the way is followed, before the way out begins

Cost way_out_cost(const Way *way, const Obstacles *expected) {
    const Tuning *tuning = &expected->world->tuning;
    const Motion *start = &expected->telemetry->start;
    // A new change must be safe to finish by the time that it is too late to call it off.
    int onset = way->begins ? (int)(tuning->turning_back_time / STEP) : 0;
    Obstacles worst;
    obstacles_fear(&worst, expected, onset,
                   tuning->spare_time * start->speed * (way->begins ? 2 : 1));

    // The change is finished at one pace or another, or else called off.
    int here = lane_at(&expected->world->settings, start->d);
    int tries = PACES + (!way->begins && way->lane != here);
    Aim first = way_aim(way, expected);
    Cost best = {INFINITY};
    for (int i = 0; i < tries && (best.fault || best.total > tuning->cost_near); i++) {
        Way out = {
            .lane = i < PACES ? way->lane : here, .pace = (i + 1) % PACES, .speed = way->speed};
        Aim aim = way_aim(&out, expected);
        aim.first_steps = onset + FIRST_STEPS;
        aim.first_d = first.d;
        aim.first_pace = first.pace;
        Candidate candidate;
        Cost cost = {0};
        candidate_roll_out(&candidate, &worst, aim);
        cost_add_harm(&cost, &candidate, &worst);
        best = cost.total < best.total ? cost : best;
    }
    return best;
}
