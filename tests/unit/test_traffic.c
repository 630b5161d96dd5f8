// Our simulator's traffic, on roads that Udacity's never meets.
#include "testing.h"

// Straights of 300 m, joined by half circles to the right. An open one lacks the last half circle.
static Setup *oval_setup(double radius, bool closed) {
    Buffer text = {0};
    for (int half = 0; half < 2; half++) {
        double sign = half ? -1 : 1;
        for (int x = -150; x <= 150; x += 20) {
            buffer_format(&text, "%f %f\n", sign * x, sign * radius);
        }
        for (int degrees = 15; degrees < 180 && (closed || !half); degrees += 15) {
            buffer_format(&text, "%f %f\n", sign * (150 + radius * sin(degrees * DEGREE)),
                          sign * radius * cos(degrees * DEGREE));
        }
    }
    Setup *setup = setup_from_text(text.bytes);
    buffer_free(&text);
    assert_true(setup->config.map.closed == closed);
    return setup;
}

TEST(traffic_slows_for_tight_bends_and_keeps_its_lanes) {
    static Frame frame;
    Setup *setup = oval_setup(45, true);
    Course course;
    Error error;
    CourseOptions options = course_defaults();
    options.laps = 0.2;
    Simulation *simulation = simulation_of(setup, &course, options, 1);
    Planner *planner = planner_of(setup, "default");
    const Highway *highway = &simulation->highway;
    int seen = 0;
    while (!simulation->over && lockstep_cycle(simulation, planner, &frame, &error)) {
        for (const Vehicle *car = highway->cars; car < highway->cars + highway->count; car++) {
            if (car->on_road && fabs(car->at.x) > 175) {
                seen++;
                assert_between(square(car->speed) / (45 - car->place.d), 0, 5);
                assert_between(car->place.d, 1, 11);
            }
        }
    }
    assert_true(seen > 500 && judge_card(&simulation->judge)->clean);
    free(planner);
    simulation_destroy(simulation);
    setup_destroy(setup);
}

TEST(traffic_stops_at_the_end_of_an_open_road) {
    Setup *setup = oval_setup(120, false);
    for (int seed = 1; seed <= 3; seed++) {
        Course course;
        Simulation *simulation = simulation_of(setup, &course, course_defaults(), seed);
        Planner *planner = planner_of(setup, "default");
        const Highway *highway = &simulation->highway;
        assert_true(drive_through(simulation, planner)->clean);
        int standing = 0;
        for (const Vehicle *car = highway->cars; car < highway->cars + highway->count; car++) {
            assert_true(car->on_road && car->place.s < highway->chords.length);
            standing += car->speed < 0.1;
        }
        assert_true(standing > 0);
        free(planner);
        simulation_destroy(simulation);
    }
    setup_destroy(setup);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(traffic_slows_for_tight_bends_and_keeps_its_lanes),
        cmocka_unit_test(traffic_stops_at_the_end_of_an_open_road),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
