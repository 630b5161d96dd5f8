// The first byte names the topic. Whatever passes the checks, every strategy must survive.
#include "fuzzing.h"

static const Planner *ordinary_frame(void) {
    static Planner *planner;
    static Frame frame;
    if (!planner) {
        planner = planner_of(usual_setup(), "default");
        planner->keeps_telemetry = true;
        frame_place(&frame, usual_setup(), (Frenet){130, 6}, 15, 0);
        frame_add_car(&frame, usual_setup(), (Frenet){160, 6}, 10);
        planner_answer(planner, &frame);
    }
    return planner;
}

static void run_strategies(TopicId topic, const void *message) {
    static union {
        Prediction prediction;
        Behaviour behaviour;
        Path path;
    } out;
    const Planner *usual = ordinary_frame();
    Inputs inputs = {&usual_setup()->world, topic == TOPIC_TELEMETRY ? message : &usual->telemetry,
                     topic == TOPIC_PREDICTION ? message : &usual->prediction,
                     topic == TOPIC_BEHAVIOUR ? message : &usual->behaviour};
    for (StageId stage = 0; stage < STAGE_COUNT; stage++) {
        for (int i = 0; i < STAGES[stage]->count; i++) {
            stage_run(STAGES[stage], &STAGES[stage]->strategies[i], &inputs, &out);
        }
    }
}

static void use(TopicId topic, const void *message) {
    static Drive drive;
    Error error;
    if (topic == TOPIC_CONFIG) {
        World world;
        world_init(&world, message, &error);
        world_free(&world);
    } else if (topic == TOPIC_PATH) {
        drive = ordinary_frame()->drive;
        drive.telemetry = ordinary_frame()->telemetry;
        if (drive_check(&drive, message, &error)) {
            drive_accept(&drive, message);
        }
    } else if (topic <= TOPIC_BEHAVIOUR) {
        run_strategies(topic, message);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static void *messages[TOPIC_COUNT];
    if (size == 0) {
        return 0;
    }
    TopicId topic = data[0] % TOPIC_COUNT;
    messages[topic] = messages[topic] ? messages[topic] : allocate(1, TOPICS[topic].size);
    Error error;
    if (message_decode(topic, (Slice){(const char *)data + 1, size - 1}, messages[topic], &error) &&
        message_check(topic, messages[topic], &usual_setup()->config.settings, &error)) {
        use(topic, messages[topic]);
    }
    return 0;
}
