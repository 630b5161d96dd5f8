// Each rule is shown on both sides of its line, on a straight road.
#include "layout_text.h"
#include "testing.h"

static Setup *setup;
static Highway highway;
static Judge judge;

static int load(void **state) {
    (void)state;
    setup = straight_setup();
    highway.settings = setup->config.settings;
    chords_init(&highway.chords, &setup->config.map, 0);
    return 0;
}

static int unload(void **state) {
    (void)state;
    chords_free(&highway.chords);
    setup_destroy(setup);
    return 0;
}

static void put(Vehicle *car, double s, double d, double speed) {
    vehicle_place(car, &highway.chords, (Point){s, -d}, (Point){s + 1, -d}, speed);
}

static void begin(double d, double speed) {
    highway.count = 0;
    put(&highway.ours, 100, d, speed);
    judge_init(&judge, &highway);
}

static void go(double seconds, double accel) {
    Vehicle *ours = &highway.ours;
    for (int tick = 0; tick < lround(seconds / TICK); tick++) {
        double speed = ours->speed + accel * TICK;
        put(ours, ours->at.x + speed * TICK, -ours->at.y, speed);
        judge_tick(&judge, &highway);
    }
}

static const char *verdict(void) {
    const Scorecard *card = judge_card(&judge);
    return card->clean ? "clean" : card->incidents[card->listed - 1].kind;
}

static const char *verdict_on(double d, double speed, double seconds, double accel) {
    begin(d, speed);
    go(seconds, accel);
    return verdict();
}

TEST(speed) {
    assert_string_equal(verdict_on(6, 49.99 * MPH, 1, 0), "clean");
    assert_string_equal(verdict_on(6, 50.01 * MPH, TICK, 0), "speed");
}

TEST(acceleration_along) {
    assert_string_equal(verdict_on(6, 0, 0.8, 9.9), "clean");
    assert_string_equal(verdict_on(6, 0, 0.8, 10.1), "acceleration");
}

TEST(acceleration_across) {
    for (int over = 0; over < 2; over++) {
        const double speed = 20;
        double radius = square(speed) / (over ? 10.1 : 9.9);
        begin(10, speed);
        for (int tick = 1; tick <= 20; tick++) {
            double angle = speed * tick * TICK / radius;
            put(&highway.ours, 100 + radius * sin(angle), 10 - radius * (1 - cos(angle)), speed);
            judge_tick(&judge, &highway);
        }
        assert_string_equal(verdict(), over ? "acceleration" : "clean");
    }
}

// No second can average 10 m/s^2 without breaking the rule on acceleration too.
TEST(jerk) {
    assert_string_equal(verdict_on(6, 0, 1, 10.5), "acceleration");
    assert_string_equal(verdict_on(6, 0, 1, 12), "jerk");
}

TEST(leaving_the_road) {
    assert_string_equal(verdict_on(0.81, 10, 1, 0), "clean");
    assert_string_equal(verdict_on(0.79, 10, TICK, 0), "lane");
    assert_string_equal(verdict_on(11.19, 10, 1, 0), "clean");
    assert_string_equal(verdict_on(11.21, 10, TICK, 0), "lane");
}

TEST(staying_between_lanes) {
    assert_string_equal(verdict_on(4.79, 10, 3, 0), "clean");
    assert_string_equal(verdict_on(4.79, 10, 3 + TICK, 0), "lane");
    assert_string_equal(verdict_on(7.21, 10, 3 + TICK, 0), "lane");
    assert_string_equal(verdict_on(4.81, 10, 5, 0), "clean");
}

static const char *verdict_by(const char *road, double d, double speed) {
    Error error;
    assert_true(layout_text_parse(road, &highway.settings, &highway.layout, &error));
    assert_true(layout_prepare(&highway.layout, &highway.settings, 3000, &error));
    const char *found = verdict_on(d, speed, 2, 0);
    highway.layout.count = 0;
    return found;
}

TEST(the_rules_of_a_road_file) {
    assert_string_equal(verdict_by("lane 2 ends at 130", 10, 10), "clean");
    assert_string_equal(verdict_by("lane 2 ends at 110", 10, 10), "lane");
    assert_string_equal(verdict_by("lane 2 ends at 110", 6, 10), "clean");
    assert_string_equal(verdict_by("solid between 0 and 1 from 0 to 500", 4.2, 10), "lane");
    assert_string_equal(verdict_by("solid between 1 and 2 from 0 to 500", 4.2, 10), "clean");
    assert_string_equal(verdict_by("limit 20 mph from 110 to 500", 6, 19.9 * MPH), "clean");
    assert_string_equal(verdict_by("limit 20 mph from 110 to 500", 6, 20.1 * MPH), "speed");
}

TEST(a_missed_goal_is_counted_and_is_no_incident) {
    for (int lane = 0; lane < 2; lane++) {
        assert_string_equal(verdict_by("goal lane 1 at 110", 2 + 4 * lane, 10), "clean");
        assert_int_equal(judge.card.goals, 1);
        assert_int_equal(judge.card.goals_missed, lane != 1);
    }
}

TEST(a_lorry_is_touched_by_its_own_length) {
    for (int touches = 0; touches < 2; touches++) {
        begin(6, 0);
        highway.count = 1;
        put(&highway.cars[0], 100 + 2.08 + 10 + (touches ? -0.05 : 0.05), 6, 0);
        highway.cars[0].length = 20;
        highway.cars[0].width = 2.5;
        go(TICK, 0);
        assert_string_equal(verdict(), touches ? "collision" : "clean");
    }
}

TEST(a_box_is_touched_at_its_edge) {
    const struct {
        double ahead, aside;
        const char *verdict;
    } rows[] = {{4.48, 0, "clean"},
                {4.46, 0, "collision"},
                {-4.46, 0, "collision"},
                {0, 2.44, "clean"},
                {0, 2.42, "collision"}};
    for (int i = 0; i < COUNT_OF(rows); i++) {
        begin(6, 0);
        put(&highway.cars[highway.count++], 100 + rows[i].ahead, 6 + rows[i].aside, 0);
        go(TICK, 0);
        assert_string_equal(verdict(), rows[i].verdict);
    }
}

TEST(the_least_gap_and_time_to_collision) {
    begin(6, 10);
    go(1, 0);
    assert_true(isnan(judge.card.least_gap) && isnan(judge.card.least_ttc));
    put(&highway.cars[highway.count++], 110 + 4.47 + 35, 6, 0);
    go(1, 0);
    assert_near(judge.card.least_gap, 25, 1e-6);
    assert_near(judge.card.least_ttc, 2.5, 1e-6);
    put(&highway.cars[0], 130, 10, 0); // one that is passed has a gap, and no time to collision
    go(2, 0);
    assert_near(judge.card.least_gap, 4 - 2.43, 1e-6);
    assert_near(judge.card.least_ttc, 2.5, 1e-6);
    assert_near(judge.card.impact_speed, 0, 0);
    put(&highway.cars[0], 160, 6, 0);
    go(2, 0);
    assert_near(judge.card.least_gap + judge.card.least_ttc, 0, 0);
    assert_near(judge.card.impact_speed, 10, 1e-6);
}

TEST(driving_backwards) {
    assert_string_equal(verdict_on(6, 0, 0.9, -2), "clean");
    assert_string_equal(verdict_on(6, 0, 1.1, -2), "lane");
    assert_says(judge.card.incidents[0].detail, "wrong way");
}

TEST(only_new_ground_is_distance) {
    begin(6, 0);
    for (int tick = 1; tick <= 1000; tick++) { // to and fro
        put(&highway.ours, 100 + 5 * sin(tick * TICK), 6, 0);
        judge_tick(&judge, &highway);
    }
    assert_near(judge.card.distance, 5, 1e-3);
    begin(6, 0);
    for (int tick = 1; tick <= 1000; tick++) { // from side to side
        put(&highway.ours, 100 + 0.01 * tick, 6 + sin(2 * tick * TICK), 0);
        judge_tick(&judge, &highway);
    }
    assert_between(judge.card.distance, 10, 10.21);
}

TEST(the_strict_measures_see_what_the_judge_does_not) {
    begin(6, 0);
    for (int tick = 1; tick <= 35; tick++) {
        put(&highway.ours, 100 + 14 * pow(tick * TICK, 3) / 6, 6, 0);
        judge_tick(&judge, &highway);
    }
    assert_string_equal(verdict(), "clean");
    assert_near(judge.card.strict_jerk, 14, 1e-6);
    assert_near(judge.card.strict_accel, 14 * 0.5, 1e-6);
}

TEST(an_incident_resets_the_distance) {
    begin(6, 20);
    go(1, 0);
    judge_flag(&judge, &highway, INCIDENT_LANE, "for the test");
    go(2, 0);
    assert_near(judge_card(&judge)->best_distance, 40, 1e-6);
    assert_near(judge.card.distance, 60, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(speed),
        cmocka_unit_test(acceleration_along),
        cmocka_unit_test(acceleration_across),
        cmocka_unit_test(jerk),
        cmocka_unit_test(leaving_the_road),
        cmocka_unit_test(staying_between_lanes),
        cmocka_unit_test(the_rules_of_a_road_file),
        cmocka_unit_test(a_missed_goal_is_counted_and_is_no_incident),
        cmocka_unit_test(a_lorry_is_touched_by_its_own_length),
        cmocka_unit_test(a_box_is_touched_at_its_edge),
        cmocka_unit_test(the_least_gap_and_time_to_collision),
        cmocka_unit_test(driving_backwards),
        cmocka_unit_test(only_new_ground_is_distance),
        cmocka_unit_test(the_strict_measures_see_what_the_judge_does_not),
        cmocka_unit_test(an_incident_resets_the_distance),
    };
    return cmocka_run_group_tests(tests, load, unload);
}
