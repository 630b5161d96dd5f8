// Short judged drives from states that no lap would reach.
#include "rng.h"
#include "safety.h"
#include "testing.h"

static Frame frame;

// Hands the planner a car with no path on an empty road, and drives for that long.
static Scorecard drive_from(const Setup *setup, Planner *planner, Frenet place, double speed,
                            double angle, double seconds) {
    Course course;
    CourseOptions options = course_defaults();
    options.cars = 0;
    Simulation *simulation = simulation_of(setup, &course, options, 1);
    Highway *highway = &simulation->highway;
    frame_place(&frame, setup, place, speed, angle);
    Point at = {frame.x, frame.y};
    Point heading = {cos(frame.yaw_degrees * DEGREE), sin(frame.yaw_degrees * DEGREE)};
    vehicle_place(&highway->ours, &highway->chords, at, (Point){at.x + heading.x, at.y + heading.y},
                  speed);
    // A person's car rolls on until our first reply, which this one gets at once.
    simulation_frame(simulation, &frame);
    planner_answer(planner, &frame);
    simulation_reply(simulation, planner->drive.route.sent, drive_reply_count(&planner->drive));
    judge_init(&simulation->judge, highway);
    Error error;
    while (highway->tick * TICK < seconds) {
        lockstep_cycle(simulation, planner, &frame, &error);
        assert_true(planner->drive.takeover.outcome != TAKEOVER_DRIVING ||
                    planner->cycle.used[STAGE_TRAJECTORY]);
    }
    Scorecard card = *judge_card(&simulation->judge);
    simulation_destroy(simulation);
    return card;
}

static void assert_settled_smoothly(const Planner *planner, const Scorecard *card) {
    const Telemetry *telemetry = &planner->drive.telemetry;
    const World *world = planner->drive.world;
    assert_between(card->strict_accel, 0, 10);
    assert_between(card->strict_jerk, 0, 10);
    assert_near(telemetry->d, lane_centre(&world->settings, telemetry->plan.lane), 0.1);
    assert_near(telemetry->speed, world->cruise, 0.2);
}

TEST(paths_keep_their_limits_from_any_valid_state) {
    const Setup *setup = usual_setup();
    Rng rng = rng_new(1, STREAM_SCENARIO);
    for (int i = 0; i < 100; i++) {
        Frenet place = {rng_between(&rng, 0, 7000), rng_between(&rng, 1.8, 10.2)};
        double speed = i % 10 == 0 ? 0 : rng_between(&rng, 0, 22.2);
        double angle = rng_between(&rng, -0.2, 0.2) / greater(speed, 2);
        Planner *planner = planner_of(setup, "default");
        Scorecard card = drive_from(setup, planner, place, speed, angle, 12);
        assert_string_equal(card.incidents[0].detail, "");
        assert_settled_smoothly(planner, &card);
        free(planner);
    }
}

// The grid's steps depend on the road's direction, and the ticks that they lose on the lag.
TEST(moving_off_keeps_the_budget_of_jerk_in_any_direction) {
    for (int s = 0; s < 7000; s += 7) {
        Planner *planner = planner_of(usual_setup(), "default");
        Scorecard card = drive_from(usual_setup(), planner, (Frenet){s, 6}, 0, 0, 1.5);
        assert_between(card.strict_jerk, 0, JERK_BUDGET);
        free(planner);
    }
}

TEST(a_car_handed_back_astray_rejoins_a_lane_smoothly) {
    const struct {
        double d, mph, degrees;
    } rows[] = {{4, 40, 0}, {6, 45, 8},  {6, 20, -25}, {6, 0, 35},
                {6, 70, 0}, {14, 30, 0}, {-3, 0, 0},   {15, 10, -10}};
    for (int i = 0; i < COUNT_OF(rows); i++) {
        Planner *planner = planner_of(usual_setup(), "default");
        print_message("d %g, %g mph, %g degrees\n", rows[i].d, rows[i].mph, rows[i].degrees);
        Scorecard card = drive_from(usual_setup(), planner, (Frenet){130, rows[i].d},
                                    rows[i].mph * MPH, rows[i].degrees * DEGREE, 20);
        assert_settled_smoothly(planner, &card);
        free(planner);
    }
}

TEST(a_car_out_of_reach_stops_and_is_told_why) {
    const struct {
        double d, degrees;
        const char *cause;
    } rows[] = {{40, 0, "off the road"}, {6, 180, "degrees to the road"}, {6, 80, "so it stops"}};
    for (int i = 0; i < COUNT_OF(rows); i++) {
        Planner *planner = planner_of(usual_setup(), "default");
        Scorecard card = drive_from(usual_setup(), planner, (Frenet){130, rows[i].d}, 15,
                                    rows[i].degrees * DEGREE, 8);
        assert_says(planner->drive.takeover.problem.text, rows[i].cause);
        assert_near(frame.speed_mph, 0, 0);
        assert_between(card.strict_jerk, 0, 10);
        free(planner);
    }
}

TEST(a_jump_begins_a_new_drive) {
    Planner *planner = planner_of(usual_setup(), "default");
    drive_from(usual_setup(), planner, (Frenet){130, 6}, 10, 0, 2);
    assert_int_equal(planner->drive.telemetry.header.drive, 1);
    drive_from(usual_setup(), planner, (Frenet){3000, 2}, 0, 0, 2);
    assert_int_equal(planner->drive.telemetry.header.drive, 2);
    free(planner);
}

TEST(any_planner_takes_over_from_any_other) {
    Course course;
    Error error;
    CourseOptions options = course_defaults();
    options.cars = 0;
    Simulation *simulation = simulation_of(usual_setup(), &course, options, 1);
    for (int turn = 0; turn < 2 * PRESET_COUNT * PRESET_COUNT; turn++) {
        int preset = turn % 2 ? turn / 2 % PRESET_COUNT : turn / 2 / PRESET_COUNT;
        Planner *planner = planner_of(usual_setup(), PRESETS[preset].name);
        for (int i = 0; i < 50; i++) {
            lockstep_cycle(simulation, planner, &frame, &error);
        }
        free(planner);
    }
    assert_string_equal(simulation->judge.card.incidents[0].detail, "");
    assert_between(judge_card(&simulation->judge)->mean_speed_mph, 40, 50);
    simulation_destroy(simulation);
}

TEST(any_behaviour_drives_with_any_trajectory_and_is_swapped_in_on_the_move) {
    const Stage *behaviours = STAGES[STAGE_BEHAVIOUR];
    const Stage *trajectories = STAGES[STAGE_TRAJECTORY];
    Course course;
    Error error;
    CourseOptions options = course_defaults();
    options.cars = 0;
    options.laps = 2;
    Simulation *simulation = simulation_of(usual_setup(), &course, options, 1);
    Planner *planner = planner_of(usual_setup(), "default");
    for (int pair = 0; pair < behaviours->count * trajectories->count; pair++) {
        planner->lineup.of[STAGE_BEHAVIOUR] = &behaviours->strategies[pair / trajectories->count];
        planner->lineup.of[STAGE_TRAJECTORY] =
            &trajectories->strategies[pair % trajectories->count];
        for (int i = 0; i < 200; i++) {
            lockstep_cycle(simulation, planner, &frame, &error);
            assert_string_equal(planner->rejection.text, "");
        }
        assert_between(frame.speed_mph, 40, 50);
    }
    assert_string_equal(simulation->judge.card.incidents[0].detail, "");
    free(planner);
    simulation_destroy(simulation);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_keep_their_limits_from_any_valid_state),
        cmocka_unit_test(moving_off_keeps_the_budget_of_jerk_in_any_direction),
        cmocka_unit_test(a_car_handed_back_astray_rejoins_a_lane_smoothly),
        cmocka_unit_test(a_car_out_of_reach_stops_and_is_told_why),
        cmocka_unit_test(a_jump_begins_a_new_drive),
        cmocka_unit_test(any_planner_takes_over_from_any_other),
        cmocka_unit_test(any_behaviour_drives_with_any_trajectory_and_is_swapped_in_on_the_move),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
