// Stopping, inching and moving off, where the simulator's millimetre grid and its trimming show.
#include "testing.h"

static Frame frame;

TEST(the_car_faces_along_its_route_at_any_crawl) {
    static Route route;
    for (int degrees = 0; degrees < 360; degrees += 7) {
        Point along = {cos(degrees * DEGREE), sin(degrees * DEGREE)};
        route = (Route){.longest_step = 50 * MPH * TICK};
        for (int i = 0; i < 200; i++) {
            double driven = 0.1 * square(i * TICK);
            route_add(&route, (Point){1500.3 + driven * along.x, 2100.7 + driven * along.y});
            Point from = route.sent[i > 0 ? i - 1 : 0];
            Point step = {route.sent[i].x - from.x, route.sent[i].y - from.y};
            double slant =
                atan2(step.y * along.x - step.x * along.y, step.x * along.x + step.y * along.y);
            assert_near(point_distance(from, route.sent[i]) > 0 ? slant : 0, 0, 0.11);
            assert_near(point_distance(route.at[i], route.sent[i]), 0, 0.015);
        }
    }
}

TEST(a_standing_car_is_not_turned_by_rounding) {
    static Route route;
    route = (Route){.longest_step = 50 * MPH * TICK};
    route_add(&route, (Point){1500, 2100});
    route.sent[0].y -= 0.004; // as inching can leave it
    for (int i = 1; i < 20; i++) {
        route_add(&route, (Point){1500, 2100 + 1e-9 * i});
        assert_near(point_distance(route.sent[0], route.sent[i]), 0, 0);
    }
}

// When the car, having stood behind a wall of cars that then drives on, is back at a walk.
static double time_of_moving_off(const char *lag) {
    Course course;
    Error error;
    CourseOptions options = course_defaults();
    options.scenario = "hard-braking";
    options.lag = lag;
    Simulation *simulation = simulation_of(usual_setup(), &course, options, 1);
    Planner *planner = planner_of(usual_setup(), "default");
    const Highway *highway = &simulation->highway;
    bool stood = false;
    while (!simulation->over && !(stood && highway->ours.speed > 1.5)) {
        lockstep_cycle(simulation, planner, &frame, &error);
        stood |= highway->ours.speed == 0;
    }
    assert_false(simulation->over);
    double time = highway->tick * TICK;
    free(planner);
    simulation_destroy(simulation);
    return time;
}

TEST(a_long_lag_does_not_hold_up_a_start) {
    assert_near(time_of_moving_off("12") - time_of_moving_off("2"), 0, 0.6);
}

TEST(it_does_not_swing_its_tail_to_regain_the_centre_of_its_lane) {
    Setup *setup = straight_setup();
    Planner *planner = planner_of(setup, "default");
    frame_place(&frame, setup, (Frenet){500, 6.9}, 2, 0);
    for (int d = 2; d <= 10; d += 4) {
        frame_add_car(&frame, setup, (Frenet){515, d}, 2);
    }
    for (int i = 0; i < 400; i++) {
        planner_answer(planner, &frame);
        assert_near(planner->drive.telemetry.start.slope, 0, 0.08);
        frame_advance(&frame, planner, 3);
    }
    assert_near(planner->drive.telemetry.d, 6, 0.1);
    free(planner);
    setup_destroy(setup);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_car_faces_along_its_route_at_any_crawl),
        cmocka_unit_test(a_standing_car_is_not_turned_by_rounding),
        cmocka_unit_test(a_long_lag_does_not_hold_up_a_start),
        cmocka_unit_test(it_does_not_swing_its_tail_to_regain_the_centre_of_its_lane),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
