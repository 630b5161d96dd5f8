#include "map_file.h"
#include "rng.h"
#include "testing.h"

// Anticlockwise for a positive radius.
static Road *circle(double radius, int waypoints) {
    static Map map;
    Buffer text = {0};
    for (int i = 0; i < waypoints; i++) {
        double angle = 2 * M_PI * i / waypoints;
        buffer_format(&text, "%.6f %.6f\n", fabs(radius) * cos(angle), radius * sin(angle));
    }
    Error error;
    assert_true(map_file_parse(text.bytes, false, &map, &error));
    buffer_free(&text);
    Settings settings = settings_default();
    return road_new(&map, &settings, &error);
}

TEST(frenet_round_trips_anywhere) {
    const Road *road = usual_setup()->world.road;
    Rng rng = rng_new(1, STREAM_SCENARIO);
    for (int i = 0; i < 20000; i++) {
        Frenet place = {rng_between(&rng, -8000, 16000), rng_between(&rng, -10, 25)};
        Frenet back = road_locate(road, road_point(road, place));
        assert_near(road_ahead(road, place.s, back.s), 0, 1e-5);
        assert_near(back.d, place.d, 1e-6);
    }
}

TEST(a_circle_has_its_own_curvature_either_way_round) {
    for (int way = -1; way <= 1; way += 2) {
        Road *road = circle(way * 300, 200);
        assert_near(road_length(road), 2 * M_PI * 300, 0.2);
        assert_near(road_shape(road, 700).curvature, way / 300.0, 1e-5);
        Point right = road_point(road, (Frenet){700, 10});
        assert_near(hypot(right.x, right.y), 300 + way * 10, 0.05);
        road_destroy(road);
    }
}

TEST(a_tight_bend_has_a_lower_speed) {
    Road *road = circle(60, 100);
    assert_near(road_shape(road, 100).top_speed, sqrt(5 * 60), 0.2); // v^2 / r = bend_accel
    road_destroy(road);
}

TEST(the_ride_is_smooth_all_round_and_over_the_wrap) {
    const Road *road = usual_setup()->world.road;
    const double dt = 0.1;
    const double step = 50 * MPH * dt;
    for (int i = -50; i * step < road_length(road) + 50; i++) {
        Point at[4];
        for (int k = 0; k < 4; k++) {
            at[k] = road_point(road, (Frenet){(i + k) * step, 10});
        }
        double jerk = hypot(at[3].x - 3 * (at[2].x - at[1].x) - at[0].x,
                            at[3].y - 3 * (at[2].y - at[1].y) - at[0].y);
        assert_between(jerk / (dt * dt * dt), 0, 5);
    }
}

TEST(ahead_takes_the_shorter_way) {
    const Road *road = usual_setup()->world.road;
    assert_near(road_ahead(road, road_length(road) - 5, 7), 12, 1e-9);
    assert_near(road_ahead(road, 7, road_length(road) - 5), -12, 1e-9);
}

TEST(an_open_road_ends_at_rest) {
    Setup *setup = straight_setup();
    const Road *road = setup->world.road;
    assert_false(road_closed(road));
    assert_near(road_point(road, (Frenet){1234, 6}).y, -6, 1e-6);
    assert_between(road_shape(road, 2000).top_speed, 50 * MPH, INFINITY);
    assert_near(road_shape(road, 2995).top_speed, 0, 0);
    setup_destroy(setup);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frenet_round_trips_anywhere),
        cmocka_unit_test(a_circle_has_its_own_curvature_either_way_round),
        cmocka_unit_test(a_tight_bend_has_a_lower_speed),
        cmocka_unit_test(the_ride_is_smooth_all_round_and_over_the_wrap),
        cmocka_unit_test(ahead_takes_the_shorter_way),
        cmocka_unit_test(an_open_road_ends_at_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
