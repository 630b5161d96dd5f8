// The bridge drives by itself while trajectory is away.
#include "testing.h"

TEST(it_keeps_up_with_traffic_for_a_minute) {
    enum { SEEDS = 6 };
    double mean_mph = 0;
    for (int seed = 1; seed <= SEEDS; seed++) {
        Scorecard card = drive_without_trajectory(usual_setup(), seed, seed % 2);
        assert_int_equal(card.our_incident_count, 0);
        assert_between(card.strict_jerk, 0, 10);
        mean_mph += card.mean_speed_mph / SEEDS;
    }
    assert_between(mean_mph, 35, 50);
}

TEST(a_change_is_called_off_early_and_finished_later) {
    const struct {
        double d, d_rate;
        int lane;
    } rows[] = {{6, 0, 1}, {5.8, -0.5, 1}, {5.2, -1.3, 0}, {3.9, -1.8, 0}, {2.5, -0.8, 0}};
    static Telemetry telemetry = {.committed = 2};
    static Path path;
    for (int i = 0; i < COUNT_OF(rows); i++) {
        telemetry.start = (Motion){500, rows[i].d, 20, .slope = rows[i].d_rate / 20};
        telemetry.plan.lane = 0;
        static Shield shield;
        shield.world = &usual_setup()->world;
        shield.telemetry = &telemetry;
        fallback_plan(&shield, &path);
        assert_int_equal(path.lane, rows[i].lane);
    }
}

TEST(it_stops_behind_what_stands_in_its_lane) {
    const char *const scenarios[] = {"all-stopped", "hard-braking", "stop-and-go"};
    for (int i = 0; i < COUNT_OF(scenarios); i++) {
        Course course;
        CourseOptions options = course_defaults();
        options.scenario = scenarios[i];
        Simulation *simulation = simulation_of(usual_setup(), &course, options, 1);
        Planner *planner = planner_of(usual_setup(), "default");
        lose_trajectory(planner);
        drive_through(simulation, planner);
        assert_true(planner->drive.keeping);
        assert_between(simulation->judge.flagged[INCIDENT_COLLISION], -INFINITY, -1);
        assert_between(simulation->judge.card.strict_accel, 0, 10);
        free(planner);
        simulation_destroy(simulation);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_keeps_up_with_traffic_for_a_minute),
        cmocka_unit_test(a_change_is_called_off_early_and_finished_later),
        cmocka_unit_test(it_stops_behind_what_stands_in_its_lane),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
