#include "rerun.h"

#include "settings_file.h"

// clang-format off
#define RETIRED_FIELD(name, ...) {ONE(RetiredTuning, name, FIELD_DOUBLE), .kept = true},
#define RETIRED_DEFAULT(name, initial, ...) initial,
static const Field RETIRED_FIELDS[] = {RETIRED_TUNING(RETIRED_FIELD)};
static const Schema RETIRED = SCHEMA(RETIRED_FIELDS);
static const Schema IN_SETTINGS = {&(const Field){"tuning", FIELD_RECORD, .record = &RETIRED, .kept = true}, 1};
static const Schema IN_CONFIG = {&(const Field){"settings", FIELD_RECORD, .record = &IN_SETTINGS}, 1};
// clang-format on

// A config holds all the numbers of its release, so only those that the user had changed matter.
static void warn_of_retired(Slice config) {
    double values[RETIRED_COUNT] = {RETIRED_TUNING(RETIRED_DEFAULT)};
    Error error;
    bool sound = codec_decode(&IN_CONFIG, config, values, &error);
    for (int i = 0; sound && i < RETIRED_COUNT; i++) {
        if (values[i] != RETIRED_INFO[i].initial) {
            caution_of_retired(i, caution_log, NULL);
        }
    }
}

bool rerun_prepare(Rerun *rerun, const FrameBundle *bundle, Error *error) {
    if (rerun->configs == bundle->configs) {
        return true;
    }
    rerun->configs = bundle->configs;
    world_free(&rerun->world);
    Settings *settings = &rerun->config.settings;
    if (!message_decode(TOPIC_CONFIG, buffer_slice(&bundle->bytes[TOPIC_CONFIG]), &rerun->config,
                        error) ||
        !setup_apply_settings(rerun->setup, settings, error)) {
        return false;
    }
    if (settings->lanes < bundle->config.settings.lanes) {
        return FAIL(error, "the recording uses %d lanes, so it cannot be replayed with fewer",
                    bundle->config.settings.lanes);
    }
    warn_of_retired(buffer_slice(&bundle->bytes[TOPIC_CONFIG]));
    message_encode(TOPIC_CONFIG, &rerun->config, &rerun->config_bytes);
    return world_init(&rerun->world, &rerun->config, error);
}

void *rerun_output(Rerun *rerun, StageId stage) {
    if (stage == STAGE_PREDICTION) {
        return &rerun->prediction;
    }
    return stage == STAGE_BEHAVIOUR ? (void *)&rerun->behaviour : &rerun->path;
}

static const Strategy *strategy_for(const Rerun *rerun, const FrameBundle *bundle, StageId stage) {
    Error error;
    Lineup chosen;
    if (rerun->lineup->preset || rerun->lineup->strategies[stage]) {
        return lineup_choose(rerun->lineup, &chosen, &error) ? chosen.of[stage] : NULL;
    }
    return stage_strategy(STAGES[stage], bundle->cycle.strategy[stage], &error);
}

const char *rerun_strategy_name(const Rerun *rerun, const FrameBundle *bundle, StageId stage) {
    return rerun->ran[stage] ? strategy_for(rerun, bundle, stage)->name
                             : bundle->cycle.strategy[stage];
}

// The recorded prediction says which earlier one it built on: after a restart, none.
static bool find_earlier(Rerun *rerun, const FrameBundle *bundle, Inputs *inputs) {
    if (!frame_bundle_decode(bundle, TOPIC_PREDICTION, &rerun->prediction)) {
        return false;
    }
    const Header *earlier = &rerun->earlier.header;
    const Header *now = &bundle->telemetry.header;
    bool has_earlier = earlier->drive == now->drive && earlier->frame > 0;
    if (!text_equal(strategy_for(rerun, bundle, STAGE_PREDICTION)->name,
                    bundle->cycle.strategy[STAGE_PREDICTION])) {
        inputs->prediction = has_earlier ? &rerun->earlier : NULL;
        return true;
    }
    int previous = rerun->prediction.previous;
    inputs->prediction = previous != 0 ? &rerun->earlier : NULL;
    return previous == 0 || (has_earlier && earlier->frame == previous);
}

static bool gather_inputs(Rerun *rerun, const FrameBundle *bundle, StageId stage, Inputs *inputs) {
    if (stage == STAGE_PREDICTION) {
        return find_earlier(rerun, bundle, inputs);
    }
    for (StageId before = 0; before < stage; before++) {
        if (bundle->cycle.used[before] && bundle->bytes[STAGE_TOPICS[before]].size == 0) {
            return false; // the recorder missed it
        }
    }
    inputs->prediction = rerun->bytes[STAGE_PREDICTION].size ? &rerun->prediction : NULL;
    if (stage == STAGE_BEHAVIOUR) {
        return inputs->prediction != NULL;
    }
    inputs->behaviour = rerun->bytes[STAGE_BEHAVIOUR].size ? &rerun->behaviour : NULL;
    return true;
}

static void remember(Rerun *rerun, StageId stage) {
    if (stage == STAGE_PREDICTION && rerun->bytes[stage].size > 0) {
        prediction_copy(&rerun->earlier, &rerun->prediction);
    }
}

void rerun_adopt(Rerun *rerun, StageId stage, Slice bytes) {
    Error error;
    void *output = rerun_output(rerun, stage);
    bool sound = bytes.size > 0 && message_decode(STAGE_TOPICS[stage], bytes, output, &error) &&
                 message_check(STAGE_TOPICS[stage], output, &rerun->world.settings, &error);
    buffer_set(&rerun->bytes[stage], bytes.bytes, sound ? bytes.size : 0);
    rerun->ran[stage] = false;
    remember(rerun, stage);
}

void rerun_stage(Rerun *rerun, const FrameBundle *bundle, StageId stage) {
    Slice recorded = buffer_slice(&bundle->bytes[STAGE_TOPICS[stage]]);
    const Strategy *strategy = recorded.size > 0 ? strategy_for(rerun, bundle, stage) : NULL;
    Inputs inputs = {.world = &rerun->world, .telemetry = &bundle->telemetry};
    if (!strategy || !gather_inputs(rerun, bundle, stage, &inputs)) {
        rerun_adopt(rerun, stage, recorded);
        return;
    }
    stage_run(STAGES[stage], strategy, &inputs, rerun_output(rerun, stage));
    message_encode(STAGE_TOPICS[stage], rerun_output(rerun, stage), &rerun->bytes[stage]);
    rerun->ran[stage] = true;
    remember(rerun, stage);
}

void rerun_free(Rerun *rerun) {
    for (StageId stage = 0; stage < STAGE_COUNT; stage++) {
        buffer_free(&rerun->bytes[stage]);
    }
    buffer_free(&rerun->config_bytes);
    world_free(&rerun->world);
}
