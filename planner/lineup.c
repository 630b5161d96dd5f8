#include "lineup.h"

#include "behaviour.h"
#include "prediction.h"
#include "trajectory.h"

const Stage *const STAGES[STAGE_COUNT] = {&PREDICTION_STAGE, &BEHAVIOUR_STAGE, &TRAJECTORY_STAGE};

bool lineup_choose(const LineupOptions *options, Lineup *lineup, Error *error) {
    const Preset *preset = preset_find(options->preset, error);
    for (StageId stage = 0; preset && stage < STAGE_COUNT; stage++) {
        const char *name = options->strategies[stage];
        lineup->of[stage] =
            stage_strategy(STAGES[stage], name ? name : preset->strategies[stage], error);
        if (!lineup->of[stage]) {
            return false;
        }
    }
    return preset != NULL;
}
