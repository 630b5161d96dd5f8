#include <stdio.h>

#include "rng.h"
#include "testing.h"
#include "wire_number.h"

TEST(numbers_are_written_as_the_simulator_writes_them) {
    const struct {
        double value;
        const char *text;
    } rows[] = {
        {909.48, "909.48"},        {1128.67049, "1128.67"}, {-280.14944, "-280.1494"},    {0, "0"},
        {0.22527743, "0.2252774"}, {12345.678, "12345.68"}, {2.995219e-6, "2.995219E-06"}};
    for (int i = 0; i < COUNT_OF(rows); i++) {
        Buffer text = {0};
        wire_print(&text, rows[i].value);
        assert_string_equal(text.bytes, rows[i].text);
        buffer_free(&text);
    }
}

TEST(rounding_agrees_with_printf) {
    Rng rng = rng_new(1, STREAM_SCENARIO);
    for (int i = 0; i < 100000; i++) {
        double value = rng_between(&rng, -1, 1) * pow(10, rng_int(&rng, -3, 6));
        char text[32];
        text_format(text, sizeof text, "%.7g", value);
        assert_near(wire_round(value), strtod(text, NULL), 0);
    }
}

TEST(a_frame_is_read_as_it_was_written) {
    static Frame frame = {.x = 909.48, .d = 2.995219e-6, .previous = {2, {{1, 2}, {3, 4.5}}}};
    static Frame back;
    frame.rows[frame.row_count++] = (SensorRow){{10, 769.08, 1129.58, 15.46, -0.39}, 7, 8};
    Buffer text = {0};
    Error error;
    protocol_write_frame(&frame, &text);
    assert_says(text.bytes, "[10,769.08,1129.58,15.46,-0.39,7,8]");
    assert_int_equal(protocol_read_frame(buffer_slice(&text), &back, &error), PACKET_TELEMETRY);
    assert_near(back.d, 2.995219e-6, 0);
    assert_near(back.previous.at[1].y, 4.5, 0);
    assert_near(back.rows[0].car.vy, -0.39, 0);
    buffer_free(&text);
}

static const Point LINE[] = {{1, 0}, {2, 0}, {3, 0}, {4, 0}};

static double first_x_driven(Point from) {
    static Controller controller;
    Vehicle car = {.at = from};
    controller_accept(&controller, &car, LINE, COUNT_OF(LINE));
    controller_tick(&controller, &car);
    return car.at.x;
}

TEST(the_controller_trims_a_reply_as_the_real_one_does) {
    assert_near(first_x_driven((Point){0, 0}), 1, 0);
    assert_near(first_x_driven((Point){1, 0}), 2, 0);
    assert_near(first_x_driven((Point){1.001, 0}), 1, 0); // point 0 is driven again
    assert_near(first_x_driven((Point){1.9, 0}), 3, 0);
    assert_near(first_x_driven((Point){2.5, 0}), 3, 0); // the first of a tie
    assert_near(first_x_driven((Point){3, 0}), 3, 0);   // one point is not enough to move
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_written_as_the_simulator_writes_them),
        cmocka_unit_test(rounding_agrees_with_printf),
        cmocka_unit_test(a_frame_is_read_as_it_was_written),
        cmocka_unit_test(the_controller_trims_a_reply_as_the_real_one_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
