#include "rng.h"
#include "testing.h"

static void fill_record(const Schema *schema, char *record, Rng *rng);

static void fill_value(const Field *field, void *value, Rng *rng) {
    double number = rng_between(rng, -1e4, 1e4) * pow(10, rng_int(rng, -8, 2));
    if (field->type == FIELD_BOOL) {
        *(bool *)value = number > 0;
    } else if (field->type == FIELD_INT) {
        *(int *)value = (int)number;
    } else if (field->type == FIELD_INT64) {
        *(int64_t *)value = (int64_t)fabs(number * 1e9);
    } else if (field->type == FIELD_FLOAT) {
        *(float *)value = (float)number;
    } else if (field->type == FIELD_DOUBLE) {
        *(double *)value = number;
    } else if (field->type == FIELD_TEXT) {
        text_format(value, field->size, "é\"%g", number);
    } else if (field->type == FIELD_RECORD) {
        fill_record(field->record, value, rng);
    }
}

static void fill_record(const Schema *schema, char *record, Rng *rng) {
    for (const Field *field = schema->fields; field < schema->fields + schema->count; field++) {
        int count = field->shape == SHAPE_FIXED ? field->capacity : 1;
        int *length = (int *)(record + field->count_offset);
        if (field->shape == SHAPE_LIST) {
            *length = rng_int(rng, 0, clamp_int(field->capacity, 0, 40));
        }
        count = field->shape == SHAPE_LIST || field->shape == SHAPE_PARALLEL ? *length : count;
        for (int i = 0; i < count; i++) {
            fill_value(field, record + field->offset + i * field->size, rng);
        }
    }
}

TEST(every_message_round_trips_to_the_bit) {
    Rng rng = rng_new(1, STREAM_SCENARIO);
    Buffer bytes = {0};
    Error error;
    for (int round = 0; round < 50 * TOPIC_COUNT; round++) {
        TopicId topic = round % TOPIC_COUNT;
        char *sent = allocate(1, TOPICS[topic].size);
        char *received = allocate(1, TOPICS[topic].size);
        fill_record(&TOPICS[topic].schema, sent, &rng);
        message_encode(topic, sent, &bytes);
        assert_true(message_decode(topic, buffer_slice(&bytes), received, &error));
        // A slice points into the bytes, so only what comes before it can be compared.
        bool sliced = topic == TOPIC_FRAME || topic == TOPIC_REPLY;
        assert_memory_equal(sent, received, sliced ? sizeof(Header) : TOPICS[topic].size);
        free(sent);
        free(received);
    }
    buffer_free(&bytes);
}

#define BYTES(text) ((Slice){text, sizeof(text) - 1})

TEST(an_unknown_key_is_ignored) {
    Lost lost;
    Error error;
    Slice bytes = BYTES("\x83\xa3new\x92\x01\x02\xa7version\x01\xa5"
                        "count\x07");
    assert_true(message_decode(TOPIC_LOST, bytes, &lost, &error));
    assert_int_equal(lost.count, 7);
}

TEST(a_bad_message_is_refused_with_its_cause) {
    const struct {
        Slice bytes;
        const char *cause;
    } rows[] = {
        {BYTES(""), "empty"},
        {BYTES("\xdd\xff\xff\xff\xff"), "cut short"}, // announces four billion items
        {BYTES("\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x91\x01"),
         "nested"},
        {BYTES("\x81\xa7versi"), "cut short"},
        {BYTES("\x05"), "not a map"},
        {BYTES("\x81\xa7version\x01"), "count: missing"},
        {BYTES("\x81\xa7version\x02"), "version 2"},
        {BYTES("\x82\xa7version\x01\xa5"
               "count\xca\x7f\xc0\x00\x00"),
         "count: nan"},
    };
    for (int i = 0; i < COUNT_OF(rows); i++) {
        Lost lost;
        Error error;
        assert_false(message_decode(TOPIC_LOST, rows[i].bytes, &lost, &error));
        assert_says(error.text, rows[i].cause);
    }
}

TEST(an_option_must_be_for_a_lane_that_exists) {
    Settings settings = settings_default();
    Behaviour behaviour = {.option_count = 1, .options = {{.lane = 2}}};
    Error error;
    assert_true(message_check(TOPIC_BEHAVIOUR, &behaviour, &settings, &error));
    behaviour.options[0].lane = 3;
    assert_false(message_check(TOPIC_BEHAVIOUR, &behaviour, &settings, &error));
    assert_says(error.text, "lane 3");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_message_round_trips_to_the_bit),
        cmocka_unit_test(an_unknown_key_is_ignored),
        cmocka_unit_test(a_bad_message_is_refused_with_its_cause),
        cmocka_unit_test(an_option_must_be_for_a_lane_that_exists),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
