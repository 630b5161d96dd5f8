// What each behaviour does in the scene that sets it apart. Rows of data, on a straight road.
#include "safety.h"
#include "testing.h"

typedef struct {
    int lane;
    double ahead, speed;
} Staged;

typedef struct {
    const char *preset, *about;
    int lane;
    double speed;
    Staged others[5]; // up to the first that is 0 m ahead
    int wanted_lane;
    const char *reason;
    double wanted_speed; // or 0 for any
} Scene;

// clang-format off
static const Scene SCENES[] = {
    {"default", "an empty road", 1, 20, {{0}}, 1, "free"},
    {"default", "overtakes", 1, 22, {{1, 38, 15}, {2, 45, 15}}, 0, "left lane gets us further"},
    {"default", "crosses a slow lane to a free one", 0, 17, {{0, 25, 17}, {1, 45, 17}}, 1, "right"},
    {"default", "drops back round a block", 0, 15, {{0, 17, 15}, {1, 3, 15}}, 0, "dropping behind"},
    {"default", "wants a real gain", 1, 22, {{1, 60, 22.1}}, 1, "car 0 is"},
    {"default", "lets a fast car by", 0, 17, {{0, 25, 17}, {1, -25, 27}}, 0, ""},
    {"default", "speeds up from rest, and does not flee", 1, 0, {{1, -45, 26}}, 1, "free"},
    {"default", "leaves a speeder's lane", 2, 22, {{2, -35, 28}}, 1, "faster vehicle's way"},
    {"lane-speed", "crosses a slow middle lane", 0, 17, {{0, 30, 17}, {1, 50, 16}}, 1, "leads on"},
    {"lane-speed", "prefers the centre", 2, 20, {{0}}, 1, "centre"},
    {"widest-gap", "takes the side with most room", 1, 20, {{1, 30, 15}, {0, 40, 20}, {2, -60, 20}}, 2, "most room"},
    {"widest-gap", "needs 30 m", 1, 20, {{1, 30, 15}, {0, 25, 20}, {2, -25, 20}}, 1, "taking the speed", 15},
    {"progress-score", "takes the lane that scores most", 1, 20, {{1, 28, 15}, {0, 30, 16}}, 2, "scores"},
    {"progress-score", "will not pay a car length for 3 m", 1, 20, {{1, 30, 19.6}}, 1, "scores", 19.6},
    {"progress-score", "backs off when very close", 1, 20, {{1, 9.9, 15}}, 1, "scores", 13},
    {"state-machine", "keeps 90% of the limit", 1, 20, {{0}}, 1, "keeping velocity", 45 * MPH},
    {"state-machine", "follows before it changes", 1, 18, {{1, 30, 15}}, 1, "following car 0"},
    {"lane-cost", "takes the cheapest lane", 1, 20, {{1, 30, 15}, {0, 45, 15}, {2, 90, 15}}, 2, "costed", 14},
    {"lane-cost", "rules out a lane with a car alongside", 1, 20, {{1, 30, 15}, {0, 45, 15}, {2, -6, 20}}, 0, "costed"},
};
// clang-format on

static Frame frame;

static Planner *answer(const Setup *setup, const Scene *scene) {
    const Settings *settings = &setup->config.settings;
    frame_place(&frame, setup, (Frenet){500, lane_centre(settings, scene->lane)}, scene->speed, 0);
    for (const Staged *other = scene->others; other->ahead != 0; other++) {
        frame_add_car(&frame, setup,
                      (Frenet){500 + other->ahead, lane_centre(settings, other->lane)},
                      other->speed);
    }
    Planner *planner = planner_of(setup, scene->preset);
    planner_answer(planner, &frame);
    return planner;
}

TEST(each_scene_gets_its_decision) {
    Setup *setup = straight_setup();
    for (const Scene *scene = SCENES; scene < SCENES + COUNT_OF(SCENES); scene++) {
        print_message("%s: %s\n", scene->preset, scene->about);
        Planner *planner = answer(setup, scene);
        const Option *best = &planner->behaviour.options[0];
        assert_says(best->reason, scene->reason);
        assert_int_equal(best->lane, scene->wanted_lane);
        if (scene->wanted_speed > 0) {
            assert_near(best->speed, scene->wanted_speed, 0.01);
        }
        free(planner);
    }
    setup_destroy(setup);
}

static void carry_on(Planner *planner, int frames) {
    for (int i = 0; i < frames; i++) {
        frame_advance(&frame, planner, 3);
        planner_answer(planner, &frame);
    }
}

TEST(the_state_machine_changes_lane_from_following) {
    Setup *setup = straight_setup();
    Planner *planner = answer(setup, &(Scene){"state-machine", "", 1, 18, {{1, 30, 15}}});
    assert_near(planner->behaviour.options[0].gap, 5 + 0.5 * 15, 1e-6);
    carry_on(planner, 1);
    assert_int_equal(planner->behaviour.options[0].lane, 0);
    free(planner);
    setup_destroy(setup);
}

TEST(a_change_that_has_turned_unsafe_is_called_off) {
    Setup *setup = straight_setup();
    Planner *planner = answer(setup, &(Scene){"default", "", 0, 20, {{0, 32, 15}}});
    carry_on(planner, 8);
    assert_int_equal(planner->path.lane, 1);
    frame_add_car(&frame, setup, (Frenet){frame.x - 8, 6}, 24);
    carry_on(planner, 2); // in the first, it might be a ghost
    assert_int_equal(planner->path.lane, 0);
    assert_says(planner->path.reason, "calling off");
    free(planner);
    setup_destroy(setup);
}

// The change is called off at each moment from when we reach the line. The judge would begin its
// count afresh if we swung just past the line and back, but that is not to be counted on.
TEST(a_way_back_that_swings_right_over_the_line_is_too_long_on_it) {
    Setup *setup = straight_setup();
    for (int i = 0; i < 10; i++) {
        Planner *planner = answer(setup, &(Scene){"default", "", 0, 16, {{0, 30, 13}}});
        for (int k = 0; k < 100 && planner->drive.telemetry.d < 3.3 + 0.1 * i; k++) {
            carry_on(planner, 1);
        }
        planner->drive.telemetry.plan.lane = 0;
        carry_on(planner, 1);
        const Weighed *gentlest = planner->path.weighed;
        assert_int_equal(gentlest->lane, 0);
        assert_between(gentlest->d[1], 4.85, 6);
        assert_string_equal(gentlest->fault, "too long between lanes");
        free(planner);
    }
    setup_destroy(setup);
}

TEST(a_queue_behind_us_in_the_far_lane_does_not_keep_us_from_changing) {
    Setup *setup = straight_setup();
    Planner *planner = planner_of(setup, "default");
    const Staged others[] = {{0, 32, 14}, {2, 11, 17}, {2, -11, 19}, {1, 40, 17}};
    frame_place(&frame, setup, (Frenet){500, 2}, 17, 0);
    for (int i = 0; i < COUNT_OF(others); i++) {
        frame_add_car(&frame, setup, (Frenet){500 + others[i].ahead, 2 + 4 * others[i].lane},
                      others[i].speed);
    }
    planner_answer(planner, &frame);
    assert_int_equal(planner->prediction.tracks[2].future_count, 2);
    assert_int_equal(planner->path.lane, 1);
    free(planner);
    setup_destroy(setup);
}

static double leeway_in(const Scene *scene) {
    Setup *setup = straight_setup();
    Planner *planner = answer(setup, scene);
    const Option *option = planner->behaviour.options;
    while (!text_equal(option->action, "keep")) {
        option++;
    }
    double leeway = option->gap - following_gap(&setup->world, scene->speed);
    free(planner);
    setup_destroy(setup);
    return leeway;
}

TEST(it_hangs_back_for_a_fast_follower_unless_a_change_is_near) {
    Scene scene = {"default", "", 1, 16, {{0, 18, 16}, {1, 18, 16}, {2, 18, 16}}};
    assert_near(leeway_in(&scene), 0, 0.01);
    scene.others[3] = (Staged){1, -50, 21};
    assert_near(leeway_in(&scene), 0.8 * 16, 0.01);
    scene.others[0] = (Staged){0, 60, 21};
    assert_near(leeway_in(&scene), 0, 0.01);
}

TEST(it_does_not_chase_a_leader_that_must_soon_brake) {
    Setup *setup = straight_setup();
    Planner *planner = planner_of(setup, "default");
    setup->world.settings.lanes = 1;
    frame_place(&frame, setup, (Frenet){500, 2}, 16, 0);
    frame_add_car(&frame, setup, (Frenet){525, 2}, 19);
    frame_add_car(&frame, setup, (Frenet){541, 2}, 16);
    planner_answer(planner, &frame);
    carry_on(planner, 15);
    assert_between(planner->drive.telemetry.start.speed, 15, 16.7);
    free(planner);
    setup_destroy(setup);
}

TEST(it_does_not_pull_out_before_a_fast_follower_that_may_do_the_same) {
    Setup *setup = straight_setup();
    for (int follows = 0; follows <= 1; follows++) {
        Planner *planner = answer(
            setup, &(Scene){"default", "", 0, 9, {{0, 16, 7}, {0, follows ? -23 : -140, 17}}});
        assert_int_equal(planner->behaviour.options[0].lane, 1);
        assert_int_equal(planner->path.lane, follows ? 0 : 1);
        free(planner);
    }
    setup_destroy(setup);
}

TEST(when_nothing_is_safe_it_brakes_and_says_so) {
    Setup *setup = straight_setup();
    Planner *planner =
        answer(setup, &(Scene){"default", "", 1, 22, {{0, 20, 0}, {1, 20, 0}, {2, 20, 0}}});
    assert_true(planner->path.unsafe);
    assert_says(planner->path.reason, "least harm");
    carry_on(planner, 12);
    assert_between(planner->drive.telemetry.start.accel, -10, -7);
    free(planner);
    setup_destroy(setup);
}

TEST(a_stop_that_is_seen_in_time_is_gentle) {
    Setup *setup = straight_setup();
    Planner *planner =
        answer(setup, &(Scene){"default", "", 1, 22, {{0, 190, 0}, {1, 190, 0}, {2, 190, 0}}});
    for (int i = 0; i < 400; i++) {
        carry_on(planner, 1);
        assert_between(planner->drive.telemetry.start.accel, -3.05, 1);
    }
    assert_near(frame.speed_mph, 0, 0);
    assert_between(690 - frame.x, 6, 16);
    free(planner);
    setup_destroy(setup);
}

TEST(it_keeps_aside_until_a_car_that_has_cut_in_is_clear_of_its_nose) {
    Setup *setup = straight_setup();
    Planner *planner = planner_of(setup, "default");
    frame_place(&frame, setup, (Frenet){500, 10.9}, 9, 0);
    frame_add_car(&frame, setup, (Frenet){503, 8.1}, 9.5);
    planner_answer(planner, &frame);
    for (int i = 0; i < 20; i++) {
        carry_on(planner, 1);
        assert_between(planner->drive.telemetry.start.d, 10.88, 11);
    }
    free(planner);
    setup_destroy(setup);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_scene_gets_its_decision),
        cmocka_unit_test(the_state_machine_changes_lane_from_following),
        cmocka_unit_test(a_change_that_has_turned_unsafe_is_called_off),
        cmocka_unit_test(a_way_back_that_swings_right_over_the_line_is_too_long_on_it),
        cmocka_unit_test(a_queue_behind_us_in_the_far_lane_does_not_keep_us_from_changing),
        cmocka_unit_test(it_hangs_back_for_a_fast_follower_unless_a_change_is_near),
        cmocka_unit_test(it_does_not_chase_a_leader_that_must_soon_brake),
        cmocka_unit_test(it_does_not_pull_out_before_a_fast_follower_that_may_do_the_same),
        cmocka_unit_test(when_nothing_is_safe_it_brakes_and_says_so),
        cmocka_unit_test(a_stop_that_is_seen_in_time_is_gentle),
        cmocka_unit_test(it_keeps_aside_until_a_car_that_has_cut_in_is_clear_of_its_nose),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
