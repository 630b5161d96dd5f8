// Properties of the safety rule, against motions that are worked out here in small steps.
#include "rng.h"
#include "safety.h"
#include "testing.h"

enum { TRIALS = 2000 };
static const double DT = 0.002;

// The least gap while we stop, behind a vehicle that brakes at `its_brake` from `onset` on.
static double least_gap(Stopper us, double gap, double its_speed, double its_brake, double onset) {
    double least = gap;
    for (int i = 0; us.speed > 0; i++) {
        double time = i * DT;
        if (time >= us.delay) {
            us.accel = greater(us.accel - us.jerk * DT, -us.brake);
            us.speed += us.accel * DT;
        }
        its_speed = greater(its_speed - (time >= onset ? its_brake * DT : 0), 0);
        gap += (its_speed - us.speed) * DT;
        least = lesser(least, gap);
    }
    return least;
}

TEST(the_stop_distance_is_enough_and_not_much_more) {
    Rng rng = rng_new(1, STREAM_SCENARIO);
    for (int i = 0; i < TRIALS; i++) {
        Stopper us = {rng_between(&rng, 0.1, 38), rng_between(&rng, -5, 5),
                      rng_between(&rng, 5, 9.1), rng_between(&rng, 3, 9), rng_between(&rng, 0, 1)};
        assert_between(least_gap(us, safety_stop_distance(&us), 0, 0, 0), -0.01, 1.8);
    }
}

TEST(no_permitted_braking_ahead_can_close_a_safe_gap) {
    const World *world = &usual_setup()->world;
    Rng rng = rng_new(2, STREAM_SCENARIO);
    for (int i = 0; i < TRIALS; i++) {
        Stopper us = {rng_between(&rng, 0.1, 38), 0, ACCEL_BUDGET, JERK_BUDGET, 0};
        double its_speed = rng_between(&rng, 0, 38);
        double brake = lesser(rng_between(&rng, 0, 16), world->tuning.full_brake);
        double gap = safety_gap_ahead(world, us.speed, its_speed);
        double least = least_gap(us, gap, its_speed, brake, greater(rng_between(&rng, -2, 2), 0));
        assert_between(least, 0.9, INFINITY);
    }
}

TEST(the_safe_speed_is_the_one_for_which_the_gap_is_safe) {
    const World *world = &usual_setup()->world;
    Rng rng = rng_new(3, STREAM_SCENARIO);
    for (int i = 0; i < TRIALS; i++) {
        double gap = rng_between(&rng, 1.3, 150);
        double its_speed = rng_between(&rng, 0, 38);
        double speed = safety_speed_behind(world, gap, its_speed);
        assert_near(safety_gap_ahead(world, speed, its_speed), gap, 1e-9);
        if (gap >= following_gap(world, its_speed)) {
            assert_between(following_speed(world, gap, its_speed), its_speed, speed);
        }
    }
}

TEST(a_vehicle_that_we_move_in_front_of_need_only_brake_gently) {
    const World *world = &usual_setup()->world;
    Rng rng = rng_new(4, STREAM_SCENARIO);
    for (int i = 0; i < TRIALS; i++) {
        double ours = rng_between(&rng, 0, 22);
        Stopper it = {rng_between(&rng, 0.1, 35), 0, world->tuning.their_brake, 1e6,
                      world->tuning.their_delay};
        double gap = safety_gap_behind(world, ours, it.speed);
        assert_between(least_gap(it, gap, ours, 0, 0), world->tuning.bumper_room - 0.1, INFINITY);
    }
}

TEST(at_the_passing_speed_we_can_get_behind_a_vehicle_that_cuts_in) {
    const World *world = &usual_setup()->world;
    for (int its_speed = 0; its_speed < 30; its_speed++) {
        double gap = world->tuning.cut_in_gap;
        Stopper us = {safety_passing_speed(world, gap, its_speed), 0, ACCEL_BUDGET, JERK_BUDGET, 0};
        assert_between(least_gap(us, gap, its_speed, 0, 0), 1, 3);
    }
}

static Vehicle vehicle_of(const Settings *settings, const Box *box) {
    Point facing = {sqrt(1 - square(box->slope)), box->slope};
    double behind_centre = (FRONT_SHARE - 0.5) * settings->car_length;
    return (Vehicle){{box->s - behind_centre * facing.x, box->d - behind_centre * facing.y},
                     facing};
}

TEST(boxes_overlap_just_when_the_judge_says_that_they_touch) {
    Settings settings = settings_default();
    Rng rng = rng_new(5, STREAM_SCENARIO);
    int touching = 0;
    for (int i = 0; i < TRIALS; i++) {
        settings.car_length = rng_between(&rng, 2, 8);
        settings.car_width = rng_between(&rng, 1, 3);
        Box boxes[2];
        Vehicle cars[2];
        for (int k = 0; k < 2; k++) {
            boxes[k] = (Box){rng_between(&rng, -5, 5), rng_between(&rng, -3, 3),
                             rng_between(&rng, -0.9, 0.9), settings.car_length, settings.car_width};
            cars[k] = vehicle_of(&settings, &boxes[k]);
        }
        bool touch = vehicles_touch(&settings, &cars[0], &cars[1]);
        assert_true(touch == (safety_clearance(&boxes[0], &boxes[1]) <= 0));
        touching += touch;
    }
    assert_between(touching, TRIALS / 10.0, TRIALS / 2.0);
}

TEST(each_vehicle_has_its_own_size) {
    Box car = {0, 0, 0, 4, 2};
    assert_near(safety_clearance(&car, &(Box){15, 0, 0, 20, 2.6}), 3, 1e-12);
    assert_near(safety_clearance(&(Box){9, 3, 0, 20, 2.6}, &car), 0.7, 1e-12);
}

// By the judge's own geometry, on a straight road.
static void assert_untouched(const Setup *setup, const Planner *planner, const Frame *frame) {
    Vehicle ours = {{frame->x, frame->y}, planner->drive.heading};
    for (const SensorRow *row = frame->rows; row < frame->rows + frame->row_count; row++) {
        Vehicle other = {{row->car.x, row->car.y}, {1, 0}};
        assert_false(vehicles_touch(&setup->config.settings, &ours, &other));
    }
}

// The rule as it is driven: whenever and however hard the cars ahead brake, we stop in a lane.
TEST(the_planner_always_has_a_way_out) {
    static Frame frame;
    Setup *setup = straight_setup();
    Rng rng = rng_new(6, STREAM_SCENARIO);
    for (int trial = 0; trial < 40; trial++) {
        Planner *planner = planner_of(setup, "default");
        frame_place(&frame, setup, (Frenet){200, 6}, 15, 0);
        for (int d = 2; d <= 10; d += 4) {
            frame_add_car(&frame, setup, (Frenet){rng_between(&rng, 230, 290), d},
                          rng_between(&rng, 8, 20));
        }
        int onset = rng_int(&rng, 20, 200);
        for (int i = 0; i < onset + 200; i++) {
            planner_answer(planner, &frame);
            frame_advance(&frame, planner, 3);
            assert_between(planner->drive.telemetry.straddle_ticks, 0, 150);
            for (SensorRow *row = frame.rows; row < frame.rows + frame.row_count; row++) {
                row->car.vx = greater(row->car.vx - (i >= onset) * 8 * 3 * TICK, 0);
            }
            assert_untouched(setup, planner, &frame);
        }
        free(planner);
    }
    setup_destroy(setup);
}

TEST(it_stands_near_a_stopped_car_and_can_still_pull_out) {
    static Frame frame;
    Setup *setup = straight_setup();
    Planner *planner = planner_of(setup, "default");
    frame_place(&frame, setup, (Frenet){500, 6}, 10, 0);
    for (int d = 2; d <= 10; d += 4) {
        frame_add_car(&frame, setup, (Frenet){550, d}, 0);
    }
    for (int i = 0; i < 700; i++) {
        if (i == 400) {
            assert_near(550 - frame.x - 4.47, 5, 0.6);
            frame.row_count = 2;
        }
        planner_answer(planner, &frame);
        frame_advance(&frame, planner, 3);
        assert_untouched(setup, planner, &frame);
    }
    assert_between(frame.x, 600, 1000);
    free(planner);
    setup_destroy(setup);
}

TEST(every_tuning_number_can_be_at_either_end_of_its_range) {
    static Frame frame;
    Setup *setup = straight_setup();
    Error error;
    for (int i = 2 * FLAGGED_SETTINGS; i < 2 * SETTING_COUNT; i++) {
        const SettingInfo *info = &SETTING_INFO[i / 2];
        Settings settings = settings_default();
        assert_true(settings_put(&settings, i / 2, i % 2 ? info->high : info->low, &error));
        setup->world.tuning = settings.tuning;
        Planner *planner = planner_of(setup, "default");
        frame_place(&frame, setup, (Frenet){500, 6}, 20, 0);
        frame_add_car(&frame, setup, (Frenet){540, 6}, 14);
        frame_add_car(&frame, setup, (Frenet){560, 6}, 5);
        frame_add_car(&frame, setup, (Frenet){470, 2}, 18);
        for (int k = 0; k < 30; k++) {
            planner_answer(planner, &frame);
            frame_advance(&frame, planner, 5);
            assert_string_equal(planner->cycle.used[STAGE_TRAJECTORY] ? "" : info->key, "");
            assert_true(planner->cycle.used[STAGE_PREDICTION] &&
                        planner->cycle.used[STAGE_BEHAVIOUR]);
        }
        free(planner);
    }
    setup_destroy(setup);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_stop_distance_is_enough_and_not_much_more),
        cmocka_unit_test(no_permitted_braking_ahead_can_close_a_safe_gap),
        cmocka_unit_test(the_safe_speed_is_the_one_for_which_the_gap_is_safe),
        cmocka_unit_test(a_vehicle_that_we_move_in_front_of_need_only_brake_gently),
        cmocka_unit_test(at_the_passing_speed_we_can_get_behind_a_vehicle_that_cuts_in),
        cmocka_unit_test(boxes_overlap_just_when_the_judge_says_that_they_touch),
        cmocka_unit_test(each_vehicle_has_its_own_size),
        cmocka_unit_test(the_planner_always_has_a_way_out),
        cmocka_unit_test(it_stands_near_a_stopped_car_and_can_still_pull_out),
        cmocka_unit_test(every_tuning_number_can_be_at_either_end_of_its_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
