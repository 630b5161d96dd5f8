#include "lockstep.h"

bool lockstep_cycle(Simulation *simulation, Local *planner, Frame *frame, Error *error) {
    Timing timing = simulation_frame(simulation, frame);
    bool answered = local_answer(planner, frame) != TAKEOVER_OTHER_ROAD;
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
