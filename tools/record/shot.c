#include "shot.h"

#include "bus.h"

static void take_config(Shot *shot, Slice bytes) {
    if (slice_equal(bytes, buffer_slice(&shot->bytes[TOPIC_CONFIG]))) {
        return;
    }
    buffer_set(&shot->bytes[TOPIC_CONFIG], bytes.bytes, bytes.size);
    world_free(&shot->world);
    shot->configs++;
    if (message_decode(TOPIC_CONFIG, bytes, &shot->config, &shot->trouble)) {
        world_init(&shot->world, &shot->config, &shot->trouble);
    }
}

void shot_clear(Shot *shot) {
    for (TopicId topic = TOPIC_TELEMETRY; topic <= TOPIC_REPLY; topic++) {
        shot->bytes[topic].size = 0;
    }
    shot->lost = shot->complete ? 0 : shot->lost;
    shot->complete = false;
}

bool shot_decode(const Shot *shot, TopicId topic, void *message) {
    Error error;
    return shot->bytes[topic].size > 0 &&
           message_decode(topic, buffer_slice(&shot->bytes[topic]), message, &error) &&
           message_check(topic, message, &shot->world.settings, &error) &&
           header_same_frame(message, &shot->telemetry.header);
}

bool shot_add(Shot *shot, TopicId topic, Slice bytes, double time) {
    if (topic == TOPIC_CONFIG) {
        take_config(shot, bytes);
        return false;
    }
    if (shot->complete || topic == TOPIC_FRAME) {
        shot_clear(shot);
    }
    buffer_set(&shot->bytes[topic], bytes.bytes, bytes.size);
    Lost lost;
    Error error;
    if (topic == TOPIC_LOST && message_decode(topic, bytes, &lost, &error)) {
        shot->lost = (int)clamp((double)shot->lost + lost.count, 0, INT32_MAX);
    }
    shot->time = time;
    shot->complete = topic == TOPIC_CYCLE && shot->world.road &&
                     shot_decode(shot, TOPIC_TELEMETRY, &shot->telemetry) &&
                     shot_decode(shot, TOPIC_CYCLE, &shot->cycle);
    return shot->complete;
}

void shot_free(Shot *shot) {
    for (TopicId topic = 0; topic < TOPIC_COUNT; topic++) {
        buffer_free(&shot->bytes[topic]);
    }
    world_free(&shot->world);
}
