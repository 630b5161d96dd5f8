// The quick ways to read a number and a message must agree with the general ones, bit for bit.
#include "codec_quick.h"
#include "plain_paths.h"
#include "testing.h"

static uint64_t draw(uint64_t below) {
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (state >> 33) % below;
}

static void append_digits(char *text, size_t size, uint64_t count) {
    for (; count > 0; count--) {
        text_append(text, size, "%d", (int)draw(10));
    }
}

TEST(a_plain_number_has_the_bits_that_strtod_gives) {
    enum { TRIES = 200000 };
    int taken = 0;
    for (int i = 0; i < TRIES; i++) {
        char text[64];
        text_format(text, sizeof text, "%s", draw(2) ? "-" : "");
        append_digits(text, sizeof text, 1 + draw(10));
        if (draw(8)) {
            text_append(text, sizeof text, ".");
            append_digits(text, sizeof text, 1 + draw(14));
        }
        text_append(text, sizeof text, ",");
        double quick = 0;
        char *full_end = NULL;
        double full = strtod(text, &full_end);
        const char *end = plain_number(text, text + strlen(text), &quick);
        if (end) {
            assert_ptr_equal(end, full_end);
            assert_memory_equal(&quick, &full, sizeof full);
            taken++;
        }
    }
    assert_between(taken, TRIES / 2.0, TRIES - 1);
}

static const Planner *planner_in_traffic(void) {
    static Frame frame;
    Planner *planner = planner_of(usual_setup(), "default");
    planner->keeps_telemetry = true;
    frame_place(&frame, usual_setup(), (Frenet){130, 6}, 15, 0);
    frame_add_car(&frame, usual_setup(), (Frenet){160, 6}, 10);
    SensorRow *lorry = frame_add_car(&frame, usual_setup(), (Frenet){150, 10}, 12);
    lorry->car.length = 16;
    lorry->car.width = 2.5;
    planner_answer(planner, &frame);
    return planner;
}

// Returns whether the shortcut took it.
static bool decode_both_ways(TopicId topic, Slice bytes) {
    const Schema *schema = &TOPICS[topic].schema;
    void *quick = calloc(1, TOPICS[topic].size);
    void *full = calloc(1, TOPICS[topic].size);
    Buffer first = {0};
    Buffer second = {0};
    bool taken = codec_decode_quickly(schema, bytes, quick);
    if (taken) {
        assert_true(codec_decode_fully(schema, bytes, full, &(Error){""}));
        codec_encode(schema, quick, &first);
        codec_encode(schema, full, &second);
        assert_int_equal(first.size, second.size);
        assert_memory_equal(first.bytes, second.bytes, first.size);
    }
    buffer_free(&first);
    buffer_free(&second);
    free(quick);
    free(full);
    return taken;
}

TEST(a_damaged_message_is_never_read_otherwise_by_the_shortcut) {
    const Planner *planner = planner_in_traffic();
    const void *messages[] = {[TOPIC_TELEMETRY] = &planner->telemetry,
                              [TOPIC_PREDICTION] = &planner->prediction,
                              [TOPIC_BEHAVIOUR] = &planner->behaviour};
    for (TopicId topic = TOPIC_TELEMETRY; topic <= TOPIC_BEHAVIOUR; topic++) {
        Buffer sound = {0};
        codec_encode(&TOPICS[topic].schema, messages[topic], &sound);
        assert_true(decode_both_ways(topic, buffer_slice(&sound)));
        int refused = 0;
        for (int i = 0; i < 3000; i++) {
            char *byte = sound.bytes + draw(sound.size);
            char was = *byte;
            *byte = (char)draw(256);
            refused += !decode_both_ways(topic, buffer_slice(&sound));
            *byte = was;
            assert_false(decode_both_ways(topic, (Slice){sound.bytes, draw(sound.size)}));
        }
        assert_between(refused, 100, 2900);
        buffer_free(&sound);
    }
    free((void *)planner);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plain_number_has_the_bits_that_strtod_gives),
        cmocka_unit_test(a_damaged_message_is_never_read_otherwise_by_the_shortcut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
