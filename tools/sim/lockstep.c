#include "lockstep.h"

bool lockstep_cycle(Simulation *simulation, Planner *planner, Frame *frame, Error *error) {
    Timing timing = simulation_frame(simulation, frame);
    TakeoverOutcome outcome = planner_answer(planner, frame);
    bool answered = outcome != TAKEOVER_OTHER_ROAD;
    for (StageId stage = 0; outcome == TAKEOVER_DRIVING && stage < STAGE_COUNT; stage++) {
        shares_count(&simulation->judge.card.stages, stage, planner->cycle.strategy[stage],
                     planner->cycle.used[stage]);
    }
    simulation->judge.card.shield_frames += planner->cycle.shielded;
    for (int tick = 0; tick <= timing.lag; tick++) {
        if (answered && tick == (timing.quick ? 0 : timing.lag)) {
            simulation_reply(simulation, planner->drive.route.sent,
                             drive_reply_count(&planner->drive));
        }
        if (tick < timing.lag && !simulation_tick(simulation, error)) {
            return false;
        }
    }
    return true;
}
