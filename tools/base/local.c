#include "local.h"

#include "process.h"

Local *local_new(const Setup *setup, const Lineup *lineup) {
    Local *local = allocate(1, sizeof *local);
    local->lineup = *lineup;
    drive_init(&local->drive, &setup->world, &setup->config.map, 1);
    return local;
}

static bool run(Local *local, StageId stage, const Inputs *inputs, void *out) {
    Cycle *cycle = &local->cycle;
    double began = clock_now();
    stage_run(STAGES[stage], local->lineup.of[stage], inputs, out);
    cycle->latency[stage] = (float)(clock_now() - began);
    cycle->total += cycle->latency[stage];
    text_copy(cycle->strategy[stage], NAME_SIZE, local->lineup.of[stage]->name);
    cycle->used[stage] =
        message_check(STAGE_TOPICS[stage], out, &inputs->world->settings, &local->rejection) &&
        (stage != STAGE_TRAJECTORY || drive_check(&local->drive, out, &local->rejection));
    return cycle->used[stage];
}

static void run_stages(Local *local) {
    const Telemetry *telemetry = &local->drive.telemetry;
    Inputs inputs = {.world = local->drive.world, .telemetry = telemetry};
    if (local->earlier.header.drive == telemetry->header.drive) {
        inputs.prediction = &local->earlier;
    }
    bool predicted = run(local, STAGE_PREDICTION, &inputs, &local->prediction);
    inputs.prediction = predicted ? &local->prediction : NULL;
    if (predicted) {
        prediction_copy(&local->earlier, &local->prediction);
        inputs.behaviour =
            run(local, STAGE_BEHAVIOUR, &inputs, &local->behaviour) ? &local->behaviour : NULL;
    }
    if (run(local, STAGE_TRAJECTORY, &inputs, &local->path)) {
        drive_accept(&local->drive, &local->path);
    } else {
        drive_fall_back(&local->drive);
    }
}

TakeoverOutcome local_answer(Local *local, const Frame *frame) {
    TakeoverOutcome outcome = drive_advance(&local->drive, frame);
    local->cycle = (Cycle){0};
    if (outcome == TAKEOVER_DRIVING) {
        local->cycle.header = local->drive.telemetry.header;
        if (local->keeps_telemetry) {
            local->telemetry = local->drive.telemetry;
        }
        run_stages(local);
    }
    return outcome;
}
