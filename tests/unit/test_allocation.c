// No strategy may allocate while it answers a frame, not even inside the C library.
#include "allocations.h"
#include "overtake.h"
#include "testing.h"

TEST(a_drive_in_traffic_allocates_nothing) {
    for (int i = 0; i < PRESET_COUNT; i++) {
        Course course;
        CourseOptions options = course_defaults();
        options.laps = 0.2;
        long at_first = allocations;
        Simulation *simulation = simulation_of(usual_setup(), &course, options, 1);
        Planner *planner = planner_of(usual_setup(), PRESETS[i].name);
        long set_up = allocations;
        assert_true(set_up > at_first);
        drive_through(simulation, planner);
        assert_int_equal(allocations, set_up);
        free(planner);
        simulation_destroy(simulation);
    }
}

static const overtake_road ROAD = {sizeof ROAD, (const overtake_point[]){{0, 0}, {500, 0}}, 2};

TEST(a_step_of_the_library_allocates_nothing) {
    overtake_planner *planner = overtake_planner_new(&ROAD, NULL, NULL);
    overtake_scene scene = {sizeof scene, .x = 100, .y = -6};
    long set_up = allocations;
    assert_non_null(overtake_planner_step(planner, &scene, NULL));
    assert_int_equal(allocations, set_up);
    overtake_planner_destroy(planner);
}

#ifndef OVERTAKE_SANITIZED
TEST(the_library_reports_each_allocation_that_fails) {
    long at_first = allocations;
    overtake_planner_destroy(overtake_planner_new(&ROAD, NULL, NULL));
    long needed = allocations - at_first;
    assert_true(needed > 0);
    for (long i = 0; i < needed; i++) {
        overtake_error error = {0};
        doomed = allocations + i;
        assert_null(overtake_planner_new(&ROAD, NULL, &error));
        assert_int_equal(error.kind, OVERTAKE_NO_MEMORY);
        assert_says(error.message, "out of memory");
    }
    doomed = allocations;
    assert_null(overtake_settings_new(NULL));
}
#endif

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_drive_in_traffic_allocates_nothing),
        cmocka_unit_test(a_step_of_the_library_allocates_nothing),
#ifndef OVERTAKE_SANITIZED
        cmocka_unit_test(the_library_reports_each_allocation_that_fails),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
