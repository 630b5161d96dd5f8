// The shield's verdicts in staged frames. The road is straight, and lane 1 is at d = 6.
#include "allocations.h"
#include "shield_scene.h"
#include "testing.h"

enum { COMMITTED = 4, BOUND = 8, POINTS = 150, MOST_OTHERS = 3, FIRST = FIRST_ID, SECOND };

typedef struct {
    const char *key;
    double value;
} Assignment;

typedef struct {
    double d, speed;
    double to_d, to_speed; // that the path makes for
    double past;           // seconds for which it has done so already
    double s;              // 0 for the middle of the road
    int points;            // to which the new path is cut, or 0
} Ours;

typedef enum { PASSES, CORRECTED, HELD } Fate;

typedef struct {
    Fate fate;
    bool unsafe;
    const char *fault; // NULL if there is no objection
    int vehicle;       // if the fault is "hit"
} Expected;

typedef struct {
    const char *name;
    Ours ours;
    OtherCar others[MOST_OTHERS]; // until one whose d is 0
    Expected expected;
    Assignment settings[3];
    Stretch stretch; // if it has a kind
    double radius;   // of a bend to the left, or 0
} Row;

// In s, for cars of the usual length that are this far apart between their bumpers.
#define AHEAD(gap) (4.47 + (gap))
#define BEHIND(gap) (-AHEAD(gap))
#define CRUISING                                                                                   \
    { 6, 20, 6, 20 }
#define FAST                                                                                       \
    { "speed_limit_mph", 85 }

static World world;
static ShieldScene scene;
static Trace driven;

static void stage(const Row *row) {
    static Config config;
    Error error;
    config.map.count = 301;
    for (int i = 0; i < config.map.count; i++) {
        double s = 10 * i;
        double turn = row->radius > 0 ? s / row->radius : 0;
        config.map.x[i] = row->radius > 0 ? row->radius * sin(turn) : s;
        config.map.y[i] = row->radius * (1 - cos(turn));
    }
    config.settings = settings_default();
    for (int i = 0; i < COUNT_OF(row->settings) && row->settings[i].key; i++) {
        const Assignment *it = &row->settings[i];
        assert_true(settings_put(&config.settings, settings_find(it->key), it->value, &error));
    }
    config.layout.count = row->stretch.kind[0] != '\0';
    config.layout.at[0] = row->stretch;
    world_free(&world);
    long at_first = allocations;
    assert_true(world_init(&world, &config, &error));
    assert_true(allocations > at_first); // so the count works
    const Ours *ours = &row->ours;
    Aim aim = {ours->to_d, ours->to_speed, 6, GENTLE_STEERING};
    Outing outing = {{ours->s > 0 ? ours->s : 1000, ours->d, ours->speed},
                     (int)(ours->past / TICK),
                     aim,
                     aim,
                     COMMITTED,
                     BOUND,
                     POINTS};
    scene_begin(&scene, &world, &outing);
    scene.trace.count -= ours->points > 0 ? POINTS - ours->points : 0;
    for (int i = 0; i < MOST_OTHERS && row->others[i].d != 0; i++) {
        scene_add(&scene, row->others[i]);
    }
}

static void describe(char *text, size_t size, const char *name, Expected it) {
    const char *const fates[] = {"passes", "is corrected", "gives way to the held path"};
    text_format(text, size, "%s: %s, %s", name, fates[it.fate], it.unsafe ? "unsafe" : "safe");
    if (it.fault) {
        text_append(text, size, "; could %s %d", it.fault, it.vehicle);
    }
}

// In none of them may the shield allocate.
static void check_rows(const Row *rows, int count) {
    int wrong = 0;
    for (const Row *row = rows; row < rows + count; row++) {
        stage(row);
        long set_up = allocations;
        ShieldVerdict verdict = scene_filter(&scene);
        Objection answer = scene_check(&scene);
        assert_int_equal(allocations, set_up);
        // A planner that asks first is told what the filter would do.
        assert_true(answer.fault || !verdict.corrected || verdict.holds);
        const Objection *objection = &verdict.objection;
        char wanted[256];
        char got[256];
        describe(wanted, sizeof wanted, row->name, row->expected);
        describe(got, sizeof got, row->name,
                 (Expected){verdict.holds ? HELD : verdict.corrected, verdict.unsafe,
                            objection->fault,
                            objection->vehicle == NO_VEHICLE ? 0 : objection->vehicle});
        if (!text_equal(got, wanted)) {
            print_error("wanted %s\n   got %s\n", wanted, got);
            wrong++;
        }
    }
    assert_int_equal(wrong, 0);
}

// clang-format off
static const Row AHEAD_OF_US[] = {
    {"an empty road", CRUISING, {{0}}, {PASSES}},
    {"a normal gap", CRUISING, {{AHEAD(16), 6, 20}}, {PASSES}},
    {"1 m behind a car", CRUISING, {{AHEAD(1), 6, 20}}, {CORRECTED, true, "hit", FIRST}},
    {"a standing car far off", CRUISING, {{AHEAD(60), 6}}, {PASSES}},
    {"a standing car just in time", CRUISING, {{AHEAD(60), 2}, {AHEAD(36), 6}}, {CORRECTED, false, "hit", SECOND}},
    {"a standing car too late", CRUISING, {{AHEAD(25), 6}}, {CORRECTED, true, "hit", FIRST}},
    {"a lorry whose tail is where a car's would not be", CRUISING, {{AHEAD(16), 6, 20, 0, 30, 2.5}}, {CORRECTED, true, "hit", FIRST}},
    {"a car out of reach", CRUISING, {{900, 6}}, {PASSES}},
    {"a car on another road", CRUISING, {{AHEAD(1), 30}}, {PASSES}},
    {"a car that reverses towards us", CRUISING, {{AHEAD(40), 6, -12}}, {CORRECTED, true, "hit", FIRST}},
    // It stops 102 m on and we about 100, but we are the faster for the first 2.6 s.
    {"a leader that brakes less hard than we do", {6, 37.9, 6, 37.9}, {{AHEAD(8), 6, 32}}, {CORRECTED, true, "hit", FIRST}, {FAST, {"full_brake", 5}}},
    {"the same with room for the way", {6, 37.9, 6, 37.9}, {{AHEAD(25), 6, 32}}, {PASSES}, {FAST, {"full_brake", 5}}},
    {"moving off beside a standing car", {6, 0, 6, 0.5}, {{AHEAD(0), 2}}, {PASSES}},
    {"standing close behind a car", {6, 0, 6, 0}, {{AHEAD(1), 6}}, {PASSES}},
};

static const Row BESIDE_US[] = {
    {"cars abreast in both lanes", CRUISING, {{0, 2, 20}, {0, 10, 20}}, {PASSES}},
    {"standing cars in both lanes", CRUISING, {{AHEAD(32), 2}, {AHEAD(32), 10}}, {PASSES}},
    {"standing cars that leave too little room", CRUISING, {{AHEAD(36), 3.6}, {AHEAD(36.5), 8.4}}, {CORRECTED, false, "hit", FIRST}},
    {"a car that waits on the line", CRUISING, {{0, 2.83, 20}}, {PASSES}},
    {"the same on the right", CRUISING, {{0, 9.17, 20}}, {PASSES}},
    {"a car that moves on over the line", CRUISING, {{0, 2.83, 20, 1}}, {PASSES, true, "hit", FIRST}},
    {"the same on the right", CRUISING, {{0, 9.17, 20, -1}}, {PASSES, true, "hit", FIRST}},
    {"a lane change on a free road", {6, 20, 2, 20, 1}, {{0}}, {PASSES}},
    {"a lane change away from a car abreast", {6, 20, 2, 20, 1.4}, {{0, 10, 20}}, {PASSES}},
    {"one that might be through our lane before it sees us in the next", {10, 20, 6, 20, 1}, {{0, 14, 20}}, {PASSES, true, "hit", FIRST}, {{"lanes", 4}, {"their_sideways", 5}, {"their_notice", 1.2}}},
    {"a lane change far ahead of a fast car", {6, 15, 2, 15, 1}, {{BEHIND(80), 2, 25}}, {PASSES}},
    {"a lane change in front of a fast car", {6, 15, 2, 15, 0.76}, {{BEHIND(10), 2, 25}}, {CORRECTED, false, "hit", FIRST}},
    {"the same to the right", {6, 15, 10, 15, 0.76}, {{BEHIND(10), 10, 25}}, {CORRECTED, false, "hit", FIRST}},
    {"a neighbour may cut in, and our brakes are weak", CRUISING, {{AHEAD(20), 2, 15}}, {PASSES, true, "hit", FIRST}, {{"our_brake", 3}}},
};

#define JUST_CHANGED {6, 20, 2, 20, 3.4}
static const Row BEHIND_US[] = {
    {"a close follower that has long seen us", CRUISING, {{BEHIND(1), 6, 22}}, {PASSES}},
    {"one in our lane but not in line with us", {6.7, 20, 6.7, 20}, {{BEHIND(1), 4.4, 30, 0, 2, 0.8}}, {PASSES, true, "hit", FIRST}},
    {"one that we have just moved in front of", JUST_CHANGED, {{BEHIND(1), 2, 28}}, {PASSES, true, "hit", FIRST}},
    {"one for which the path goes on for long enough", JUST_CHANGED, {{BEHIND(8), 2, 28}}, {PASSES}},
    {"one for which only the held path does", {6, 20, 2, 20, 3.4, .points = 10}, {{BEHIND(12), 2, 32}}, {HELD, false, "hit", FIRST}},
};

// Each of these was once called safe, though a vehicle could hit us and keep the rules.
static const Row ONCE_MISSED[] = {
    {"a wide margin does not excuse a touch", CRUISING, {{AHEAD(-0.3), 6, 30}}, {PASSES, true, "hit", FIRST}, {{"shield_gap", 5}}},
    {"a lorry level with us as we stand", {6, 0, 6, 0}, {{6, 4.1, 12, 0, 17, 0.3}}, {PASSES, true, "hit", FIRST}},
    {"a slow car that need not brake until we have passed it", {6.5, 16, 6.5, 16}, {{2, 3.7, 15}}, {PASSES, true, "hit", FIRST}, {{"their_sideways", 0.5}, {"car_width", 2}}},
    {"a follower that pulls out as we do, and speeds up", {10, 20, 2, 20, 2.6}, {{BEHIND(6), 6, 24}}, {PASSES, true, "hit", FIRST}},
    {"a car in a lane that our box only grazes, and that so never sees us", {6.812, 0, 6.812, 0}, {{BEHIND(40), 10, 20}}, {HELD, false, "hit", FIRST}},
    {"a car beside us, as the grid turns our long car at a walk", {6.7, 0, 6.7, 0.5}, {{0, 10}}, {HELD, false, "hit", FIRST}, {{"car_length", 8}}},
    {"a car that may come to the line beside us on a bend", {5.35, 20, 5.35, 20}, {{0, 2, 20}}, {PASSES}, .radius = 600},
    {"a lorry, whose corners would then be over it", {5.35, 20, 5.35, 20}, {{0, 2, 20, 0, 30, 2.5}}, {CORRECTED, true, "hit", FIRST}, .radius = 600},
    {"a fast car from far behind", {6, 8, 2, 8, 1.6}, {{-332, 2, 54}}, {PASSES, true, "hit", FIRST}, {FAST, {"full_brake", 4}}},
};

static const Row IN_DOUBT[] = {
    {"a leader that was missed once", CRUISING, {{AHEAD(16), 6, 20, .unseen = 0.1}}, {PASSES}},
    {"one that may have been braking for half a second", CRUISING, {{AHEAD(16), 6, 20, .unseen = 0.5}}, {CORRECTED, true, "hit", FIRST}},
    {"one that has been missing for so long that it is taken to carry on", CRUISING, {{AHEAD(26), 6, 20, .unseen = 2}}, {PASSES}},
    {"one that is late by more than that", CRUISING, {{AHEAD(26), 6, 20, .unseen = 1}}, {CORRECTED, true, "hit", FIRST}, {{"sensor_delay", 1}}},
    {"one that is hidden by our leader", CRUISING, {{AHEAD(16), 6, 20}, {AHEAD(21), 6, 20, .unseen = 2}}, {PASSES}, {{"blind_time", 2}}},
    {"the same with nothing in between", CRUISING, {{AHEAD(16), 2, 20}, {AHEAD(21), 6, 20, .unseen = 2}, {AHEAD(60), 6, 20}}, {CORRECTED, true, "hit", SECOND}, {{"blind_time", 2}}},
    {"a leader that is well known", CRUISING, {{AHEAD(16), 6, 20, .doubt = 0.1}}, {PASSES}},
    {"one that is not", CRUISING, {{AHEAD(16), 6, 20, .doubt = 0.8}}, {CORRECTED, true, "hit", FIRST}},
    {"a lane change just far enough ahead of a car", {6, 15, 2, 15, 1}, {{BEHIND(42), 2, 25}}, {PASSES}},
    {"the same, if that car may have been speeding up", {6, 15, 2, 15, 1}, {{BEHIND(42), 2, 25, .unseen = 0.5, .doubt = 2}}, {CORRECTED, false, "hit", FIRST}},
    {"a standing car, with quick brakes", CRUISING, {{AHEAD(40), 6}}, {PASSES}},
    {"with slow ones", CRUISING, {{AHEAD(40), 6}}, {CORRECTED, true, "hit", FIRST}, {{"actuator_lag", 0.4}}},
    {"the road's end, with slow ones", {6, 20, 6, 20, .s = 2958}, {{0}}, {CORRECTED, true, "pass the road's end"}, {{"actuator_lag", 0.4}}},
    {"a runner who heads for our lane from beyond the verge", CRUISING, {{AHEAD(34), 15.5, 0, -6, 0.5, 0.5}}, {CORRECTED, false, "hit", FIRST}},
    {"one who has crossed it", CRUISING, {{AHEAD(34), 1, 0, -6, 0.5, 0.5}}, {PASSES}},
    {"one whom we cannot stop for", CRUISING, {{AHEAD(20), 11, 0, -5, 0.5, 0.5}}, {CORRECTED, true, "hit", FIRST}},
};

static const Row THE_ROAD[] = {
    {"the end is far off", {6, 20, 6, 20, .s = 2900}, {{0}}, {PASSES}},
    {"the end is just in time", {6, 20, 6, 20, .s = 2962}, {{0}}, {CORRECTED, false, "pass the road's end"}},
    {"the end is too near", {6, 20, 6, 20, .s = 2980}, {{0}}, {CORRECTED, true, "pass the road's end"}},
    {"a lane closes just in time", CRUISING, {{0}}, {CORRECTED, false, "leave the open lanes"}, .stretch = {"closed", 1, 1, 1037, 1200}},
    {"the next lane closes", CRUISING, {{0}}, {PASSES}, .stretch = {"closed", 0, 0, 1010, 1200}},
    {"we are in a closed lane already", CRUISING, {{0}}, {PASSES}, .stretch = {"closed", 1, 1, 900, 1200}},
    {"a path over the verge", {2, 20, -2, 20, 1.02}, {{0}}, {CORRECTED, false, "leave the open lanes"}},
    {"a path that stays on a line", {4, 20, 4, 20, 1.74}, {{0}}, {CORRECTED, false, "be too long between lanes"}},
    {"standing on a line, with room to roll off it", {4, 0, 4, 0}, {{0}}, {PASSES}},
    {"standing on a line, with none", {4, 0, 4, 0}, {{AHEAD(0.8), 4}}, {PASSES, true, "be too long between lanes"}},
    {"too fast for any stop to be worked out", {6, 95, 6, 95, .s = 10}, {{0}}, {PASSES, true, "be over the limits"}, {{"our_brake", 3}}},
    {"too long on a line already", {4, 20, 4, 20, 2.8}, {{0}}, {CORRECTED, true, "be too long between lanes"}},
};
// clang-format on

TEST(a_vehicle_ahead_may_brake_fully) {
    check_rows(AHEAD_OF_US, COUNT_OF(AHEAD_OF_US));
}

TEST(a_vehicle_beside_us_may_come_as_far_as_the_rules_let_it) {
    check_rows(BESIDE_US, COUNT_OF(BESIDE_US));
}

TEST(the_margins_grow_with_what_is_not_known) {
    check_rows(IN_DOUBT, COUNT_OF(IN_DOUBT));
}

// Our brakes are too slow for a car that cuts in, and it can only do so from far enough ahead.
TEST(a_vehicle_in_doubt_is_no_safer_than_one_at_the_edge_of_the_doubt) {
    const Row row = {"", CRUISING, .settings = {{"actuator_lag", 1}, {"their_accel", 0.5}}};
    const float doubt = 2;
    int refused = 0;
    for (int ahead = -60; ahead < 10; ahead++) {
        stage(&row);
        scene_add(&scene, (OtherCar){ahead + world.tuning.doubt_margin * doubt, 2, 22});
        if (scene_filter(&scene).objection.fault) {
            refused++;
            stage(&row);
            scene_add(&scene, (OtherCar){ahead, 2, 22});
            scene.telemetry.tracked = true;
            scene.telemetry.tracks[0].s_doubt = doubt;
            assert_non_null(scene_filter(&scene).objection.fault);
        }
    }
    assert_in_range(refused, 1, 69);
}

TEST(where_no_stop_is_clear_a_path_may_swerve_into_a_free_lane) {
    const struct {
        double d, to_d;
        double beside; // the d of a car that is level with us, or 0
        bool passes;
    } rows[] = {
        {6, 2, 0, true}, {6, 10, 0, true}, {6, 2, 2, false}, {2, -2, 0, false}, {10, 14, 0, false}};
    for (int i = 0; i < COUNT_OF(rows); i++) {
        stage(&(Row){"", {rows[i].d, 30, rows[i].d, 30}, .settings = {FAST}});
        Aim before = {rows[i].d, 30, 0, GENTLE_STEERING};
        Aim after = {rows[i].to_d, 30, 0, 12};
        scene_begin(&scene, &world,
                    &(Outing){{1000, rows[i].d, 30}, 0, before, after, COMMITTED, BOUND, POINTS});
        scene_add(&scene, (OtherCar){AHEAD(55), rows[i].d});
        if (rows[i].beside > 0) {
            scene_add(&scene, (OtherCar){0, rows[i].beside, 30});
        }
        ShieldVerdict verdict = scene_filter(&scene);
        assert_true(verdict.unsafe);
        assert_int_equal(!verdict.corrected, rows[i].passes);
    }
}

TEST(the_least_harm_is_not_sought_in_a_closed_lane) {
    Row row = {"", {6, 20, 10, 20, 1}, {{AHEAD(18), 6}}};
    stage(&row);
    assert_true(scene_filter(&scene).unsafe);
    assert_int_equal(scene.shield.best.stop.lane, 2);
    row.stretch = (Stretch){"closed", 2, 2, 900, 1200};
    stage(&row);
    assert_true(scene_filter(&scene).unsafe);
    assert_int_equal(scene.shield.best.stop.lane, 1);
}

// A stop at once would slow the steering, and be on the line for too long.
TEST(a_stop_may_wait_until_the_path_is_off_a_line) {
    const struct {
        int ticks; // for which we have been on it
        bool passes;
    } rows[] = {{80, true}, {90, false}};
    for (int i = 0; i < COUNT_OF(rows); i++) {
        stage(&(Row){"", CRUISING});
        Aim before = {4.3, 6, 0, GENTLE_STEERING};
        Aim after = {2, 6, 0, 12};
        scene_begin(
            &scene, &world,
            &(Outing){{1000, 4.3, 6}, rows[i].ticks, before, after, COMMITTED, BOUND, POINTS});
        assert_int_equal(!scene_check(&scene).fault, rows[i].passes);
    }
}

TEST(a_stop_must_keep_to_the_road) {
    check_rows(THE_ROAD, COUNT_OF(THE_ROAD));
}

TEST(a_vehicle_behind_needs_time_to_fall_back) {
    check_rows(BEHIND_US, COUNT_OF(BEHIND_US));
}

TEST(what_was_once_missed_is_seen) {
    check_rows(ONCE_MISSED, COUNT_OF(ONCE_MISSED));
}

// The verdict's escape, driven to its end.
static Ride ride_out(ShieldVerdict verdict) {
    assert_false(verdict.holds);
    assert_true(scene_drive(&scene, verdict.escape, &driven));
    return scene_ride(&scene, &driven);
}

TEST(a_correction_stops_short_of_the_car) {
    stage(&(Row){"", CRUISING, {{AHEAD(36), 6}}});
    ShieldVerdict verdict = scene_filter(&scene);
    assert_int_equal(verdict.escape.keep, COMMITTED);
    assert_between(1036 - ride_out(verdict).end.s, world.tuning.shield_gap, 2);
}

TEST(however_late_it_is_a_path_into_a_car_is_corrected_to_a_full_stop) {
    for (int gap = 1; gap < 35; gap++) {
        for (int speed = 0; speed <= 10 && gap < 35 - speed; speed += 10) {
            stage(&(Row){"", CRUISING, {{AHEAD(gap), 6, speed}}});
            ShieldVerdict verdict = scene_filter(&scene);
            assert_true(verdict.corrected && verdict.unsafe);
            assert_between(ride_out(verdict).end.s - 1000, 0, 36);
        }
    }
}

TEST(a_fail_safe_from_any_moment_of_a_lane_change_ends_in_a_lane_within_the_limits) {
    const double speeds[] = {3, 8, 22};
    for (int i = 0; i < COUNT_OF(speeds); i++) {
        for (int tenths = 0; tenths < 45; tenths++) {
            stage(&(Row){"", {6, speeds[i], i % 2 ? 10 : 2, speeds[i], tenths / 10.0}});
            ShieldVerdict verdict = scene_filter(&scene);
            assert_false(verdict.corrected || verdict.unsafe);
            Ride ride = ride_out(verdict);
            assert_true(ride.ends_in_lane && !ride.leaves_road);
            assert_between(ride.straddle, 0, 3);
            assert_between(ride.accel, 0, ACCEL_LIMIT);
            assert_between(ride.jerk, 0, JERK_LIMIT);
        }
    }
}

// The shield checks it a step at a time, and the bridge drives it a tick at a time.
TEST(the_stop_that_is_driven_is_the_one_that_was_checked) {
    stage(&(Row){"", CRUISING});
    for (int i = 0; i < 200; i++) {
        Motion motion = {1000, 5 + i % 7 * 0.3, 5 + i * 0.08, .slope = 0.08, .curve = -0.01};
        FailSafe checked = fail_safe_begin(&world, motion, (Stop){1, GENTLE_STEERING, i % 2});
        FailSafe ridden = checked;
        while (!fail_safe_stands(&checked)) {
            fail_safe_advance(&checked, checked.step);
            for (int tick = 0; tick < ridden.step; tick++) {
                fail_safe_advance(&ridden, 1);
            }
            assert_near(ridden.mover.motion.s, checked.mover.motion.s, 0.005);
            assert_near(ridden.mover.motion.d, checked.mover.motion.d, 0.005);
        }
    }
}

TEST(a_stop_that_would_jerk_the_car_is_refused) {
    stage(&(Row){"", {7, 2.6, 7, 2.6}});
    const struct {
        double slope, curve;
        bool refused;
    } rows[] = {{0.4, 0, false}, {0.92, 0.13, true}};
    for (int i = 0; i < COUNT_OF(rows); i++) {
        static Sweep sweep;
        Motion motion = {1000, 7.6, 2.6, 0, rows[i].slope, rows[i].curve};
        sweep_begin(&sweep, &world, &scene.telemetry);
        sweep.at[0].s = motion.s;
        sweep.at[0].d = motion.d;
        sweep_add_stop(&sweep, fail_safe_begin(&world, motion, (Stop){2, GENTLE_STEERING}));
        const char *fault = road_shortfall(&world, &scene.telemetry, &world.layout, &sweep).fault;
        assert_string_equal(fault ? fault : "", rows[i].refused ? "be over the limits" : "");
    }
}

TEST(a_path_that_is_the_best_stop_already_is_not_corrected) {
    stage(&(Row){"", CRUISING, {{AHEAD(25), 6}}});
    assert_true(scene_filter(&scene).corrected);
    assert_true(scene_drive(&scene, (Escape){COMMITTED, scene.shield.best}, &driven));
    scene.trace = driven;
    ShieldVerdict verdict = scene_filter(&scene);
    assert_true(verdict.unsafe && !verdict.corrected);
}

TEST(a_held_path_that_was_never_verified_is_not_held_to) {
    stage(&BEHIND_US[COUNT_OF(BEHIND_US) - 1]);
    assert_true(scene_filter(&scene).holds);
    shield_init(&scene.shield, &world, &scene.telemetry);
    ShieldVerdict verdict = shield_filter(&scene.shield, scene_path(&scene), (HeldPath){0});
    assert_true(verdict.unsafe && !verdict.holds);
    scene.verified = false;
    assert_true(scene_filter(&scene).unsafe);
}

// We turn back from a lane change, and a standing vehicle appears in our old lane, far too near.
TEST(a_vehicle_that_keeps_the_rules_does_not_pay_for_one_that_breaks_them) {
    const OtherCar blameless[] = {
        {AHEAD(120), 2}, {AHEAD(75), 2}, {0, 10, 35}, {BEHIND(150), 10, 35}, {BEHIND(30), 6, 35}};
    const Aim over = {2, 35, 6, 1};
    const Aim back = {6, 35, 6, 12};
    int held = 0;
    int stopped = 0;
    stage(&(Row){"", CRUISING, .settings = {FAST}});
    for (int past = 60; past < 180; past += 2) {
        for (int i = 0; i < COUNT_OF(blameless); i++) {
            scene_begin(&scene, &world,
                        &(Outing){{1000, 6, 35}, past, over, back, COMMITTED, BOUND, POINTS});
            scene_add(&scene, blameless[i]);
            scene_add(&scene, (OtherCar){AHEAD(70), 6.7});
            ShieldVerdict verdict = scene_filter(&scene);
            const Other *first = scene.shield.others;
            if (verdict.unsafe && first->spared && first->ahead > 0) {
                assert_true(verdict.holds || scene.shield.allowed[0] <= reach_slack(&world));
                *(verdict.holds ? &held : &stopped) += 1;
            }
        }
    }
    assert_true(held > 0);
    assert_true(stopped > 0);
}

TEST(a_planner_may_ask_about_many_paths_in_one_frame) {
    stage(&(Row){"", CRUISING, {{AHEAD(36), 6}}});
    Objection first = scene_check(&scene);
    assert_int_equal(first.vehicle, FIRST);
    assert_near(shield_check(&scene.shield, scene_path(&scene)).shortfall, first.shortfall, 0);
    assert_true(scene_drive(&scene, (Escape){COMMITTED, scene.shield.best}, &driven));
    Points braking = {driven.x + 1, driven.y + 1, driven.count - 1};
    assert_null(shield_check(&scene.shield, braking).fault);
}

static void cruise_at(const World *on, double s) {
    Aim aim = {6, 20, 0, GENTLE_STEERING};
    scene_begin(&scene, on, &(Outing){{s, 6, 20}, 0, aim, aim, COMMITTED, BOUND, POINTS});
}

TEST(a_loop_has_no_end_and_a_car_beyond_its_start_is_ahead) {
    const World *loop = &usual_setup()->world;
    cruise_at(loop, road_length(loop->road) - 10);
    assert_null(scene_check(&scene).fault);
    scene_add(&scene, (OtherCar){AHEAD(25), 6});
    assert_int_equal(scene_check(&scene).vehicle, FIRST);
}

TEST(a_car_on_the_other_leg_of_a_hairpin_is_out_of_reach) {
    static Config config;
    Map *map = &config.map;
    map->count = 1;
    for (int degrees = 0; degrees <= 180; degrees += 10) {
        map->x[map->count] = 1000 + 60 * sin(degrees * DEGREE);
        map->y[map->count++] = 60 - 60 * cos(degrees * DEGREE);
    }
    map->y[map->count++] = 120;
    config.settings = settings_default();
    Error error;
    world_free(&world);
    assert_true(world_init(&world, &config, &error));
    cruise_at(&world, 100);
    scene_add(&scene, (OtherCar){road_length(world.road) - 200, 6});
    assert_null(scene_check(&scene).fault);
    assert_int_equal(scene.shield.count, 0);
}

TEST(trust_is_given_up_for_one_vehicle_alone) {
    const struct {
        Row row;
        Trust trust;
    } cases[] = {
        {{"", CRUISING, {{0, 2.9, 20, 0.2}, {AHEAD(60), 6}, {0, 10, 20}}}, TRUST_COURSE},
        {{"", JUST_CHANGED, {{BEHIND(1), 2, 28}, {AHEAD(60), 2}, {0, 10, 20}}}, TRUST_BRAKES},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        Row row = cases[i].row;
        stage(&row);
        ShieldVerdict verdict = scene_filter(&scene);
        assert_true(verdict.unsafe && !verdict.corrected);
        assert_int_equal(verdict.objection.vehicle, FIRST);
        assert_int_equal(scene.shield.others[0].trust, cases[i].trust);
        assert_int_equal(scene.shield.others[1].trust, TRUST_RULES);
        assert_int_equal(scene.shield.others[2].trust, TRUST_RULES);

        // The car that stands ahead is still not to be driven into.
        row.others[1].ahead = AHEAD(36);
        stage(&row);
        verdict = scene_filter(&scene);
        assert_true(verdict.corrected);
        assert_int_equal(verdict.objection.vehicle, SECOND);
    }
}

TEST(where_no_stop_is_clear_the_shield_does_not_force_a_swerve) {
    stage(&(Row){"", {6, 12, 2, 12, 1}, {{AHEAD(4), 7.4, 4}, {AHEAD(80), 6}}});
    assert_true(scene_filter(&scene).unsafe);
    assert_int_equal(scene.shield.best.stop.lane, 0);
    assert_true(scene.shield.allowed[0] > reach_slack(&world));
    assert_near(scene.shield.allowed[1], 0, 0);
    FailSafe in_lane = fail_safe_begin(&world, scene.telemetry.start, (Stop){1, 12});
    assert_true(scene_drive(&scene, (Escape){COMMITTED, in_lane}, &driven));
    scene.trace = driven;
    ShieldVerdict verdict = scene_filter(&scene);
    assert_true(verdict.unsafe && !verdict.corrected);
}

// Or else a path could pass in one frame, and leave no stop that the next frame would pass.
TEST(a_turn_back_that_only_grazes_the_next_lane_is_as_clear_as_one_that_keeps_out) {
    int grazes = 0;
    for (int ticks = 20; ticks < 50; ticks++) {
        stage(&(Row){"", {10, 17, 6, 17, ticks * TICK}, {{BEHIND(60), 2, 17}}});
        shield_init(&scene.shield, &world, &scene.telemetry);
        static Footing footing;
        Sweep *sweep = &scene.shield.committed;
        sweep_add_stop(sweep, fail_safe_begin(&world, scene.telemetry.start, (Stop){2, 12}));
        footing_init(&footing, &world, sweep, scene.shield.lane_ticks);
        double depth = -INFINITY;
        for (int k = 0; k < sweep->count; k++) {
            depth = greater(depth, ego_depth(&world.settings, &sweep->at[k], 1));
        }
        grazes += depth > -TOUCH / 2 && depth < TOUCH;
        assert_near(reach_shortfall(&footing, scene.shield.others), 0, 0);
    }
    assert_true(grazes > 0);
}

TEST(the_more_room_there_is_the_longer_the_car_may_carry_on) {
    const struct {
        double gap;
        int keep;
        bool gentle;
    } rows[] = {{40, BOUND}, {60, 35}, {120, 75, true}};
    for (int i = 0; i < COUNT_OF(rows); i++) {
        stage(&(Row){"", CRUISING, {{AHEAD(rows[i].gap), 6}}});
        assert_int_equal(scene_filter(&scene).escape.keep, BOUND);
        // It ventures a longer stop in frame 1, and keeps to that in the next.
        for (int frame = 1; frame <= 2; frame++) {
            scene.telemetry.header.frame = frame;
            Escape escape = scene_filter(&scene).escape;
            assert_int_equal(escape.keep, rows[i].keep);
            assert_int_equal(escape.stop.stop.gentle, rows[i].gentle);
        }
    }
}

TEST(with_the_shield_off_the_whole_path_is_driven_and_then_a_gentle_stop) {
    stage(&(Row){"", CRUISING, {{AHEAD(10), 6}}});
    shield_init(&scene.shield, &world, &scene.telemetry);
    Escape escape = shield_trust(&scene.shield, scene_path(&scene));
    assert_int_equal(escape.keep, POINTS - 1);
    assert_between(ride_out((ShieldVerdict){escape}).accel, 3, 4.1);
}

TEST(the_time_in_a_lane_is_counted_from_when_our_box_touches_it) {
    stage(&(Row){"", CRUISING});
    Telemetry *telemetry = &scene.telemetry;
    const struct {
        double d;
        int ticks[2];
    } rows[] = {
        {5.3, {-1, 10000}}, {5.1, {0, 10000}}, {4, {3, 10000}}, {2.7, {6, -1}}, {3, {9, 0}}};
    for (int i = 0; i < COUNT_OF(rows); i++) {
        telemetry->d = rows[i].d;
        shield_count_lane_ticks(&world, telemetry, 3);
        assert_memory_equal(telemetry->lane_ticks, rows[i].ticks, sizeof rows[i].ticks);
    }
}

TEST(older_telemetry_has_long_been_in_its_lane_and_is_bound_for_twice_its_lag) {
    stage(&(Row){"", JUST_CHANGED, {{BEHIND(1), 2, 28}}});
    scene.telemetry.lane_count = scene.telemetry.bound = 0;
    ShieldVerdict verdict = scene_filter(&scene);
    assert_false(verdict.unsafe);
    assert_int_equal(verdict.escape.keep, 2 * COMMITTED);
}

TEST(a_follower_may_pass_us_and_cut_in_before_a_weak_brake_has_stopped_us) {
    const Row rows[] = {
        {"a weak brake",
         CRUISING,
         {{BEHIND(20), 6, 30}},
         {PASSES, true, "hit", FIRST},
         {{"our_brake", 3}}},
        {"nowhere to pass",
         {2, 20, 2, 20},
         {{BEHIND(20), 2, 30}},
         {PASSES},
         {{"our_brake", 3}, {"lanes", 1}}},
        {"in the next lane but one",
         {2, 20, 2, 20},
         {{BEHIND(200), 10, 20}},
         {PASSES},
         {{"our_brake", 3}}},
        {"far ahead", CRUISING, {{AHEAD(70), 6, 25}}, {PASSES}, {{"our_brake", 3}}},
        {"the usual brake", CRUISING, {{BEHIND(20), 6, 30}}, {PASSES}},
    };
    check_rows(rows, COUNT_OF(rows));
}

// For that long at one acceleration, straight on from the staged frame.
static Objection check_own_path(double accel, double seconds) {
    const double step = 0.1;
    const Telemetry *now = &scene.telemetry;
    shield_init(&scene.shield, &world, now);
    Sweep sweep;
    sweep_begin(&sweep, &world, now);
    for (int i = 1; i <= lround(seconds / step); i++) {
        double time = i * step;
        Point at = {now->x + (now->speed + accel * time / 2) * time, now->y};
        sweep_add_pose(&sweep, &world, time, at, 0, fabs(now->speed + accel * time));
    }
    return shield_check_sweep(&scene.shield, &sweep);
}

TEST(a_path_that_ends_at_rest_is_its_own_fail_safe) {
    stage(&(Row){"", CRUISING, {{AHEAD(52), 6}}});
    assert_null(check_own_path(-4, 5).fault); // it takes 50 m
    stage(&(Row){"", CRUISING, {{AHEAD(48), 6}}});
    Objection objection = check_own_path(-4, 5);
    assert_int_equal(objection.vehicle, FIRST);
    assert_between(objection.shortfall, 2, 4);
    stage(&(Row){"", CRUISING});
    assert_string_equal(check_own_path(-4, 6).fault, "reverse");
}

// From rest, a metre on and this far to the right, and then to rest in the lane's centre.
static Objection check_shuffle(double d, double aside, Stretch stretch) {
    stage(&(Row){"", {d, 0, d, 0}, .stretch = stretch});
    const Telemetry *now = &scene.telemetry;
    shield_init(&scene.shield, &world, now);
    Sweep sweep;
    sweep_begin(&sweep, &world, now);
    sweep_add_pose(&sweep, &world, 1, (Point){now->x + 1, now->y - aside}, 0, 1);
    double centre = lane_centre(&world.settings, lane_at(&world.settings, d));
    sweep_add_pose(&sweep, &world, 2, (Point){now->x + 2, now->y + d - centre}, 0, 0);
    return shield_check_sweep(&scene.shield, &sweep);
}

TEST(a_car_that_is_over_a_margin_may_not_go_further) {
    const char *refused = "leave the open lanes";
    assert_string_equal(check_shuffle(0.7, -0.2, (Stretch){0}).fault, refused);
    assert_string_equal(check_shuffle(11.3, 0.2, (Stretch){0}).fault, refused);
    assert_null(check_shuffle(0.7, 0, (Stretch){0}).fault);
    assert_null(check_shuffle(0.5, 0.2, (Stretch){0}).fault);
    const Stretch beside[] = {{"closed", 2, 2, 900, 1200}, {"solid", 1, 2, 900, 1200}};
    for (int i = 0; i < COUNT_OF(beside); i++) {
        assert_string_equal(check_shuffle(7.3, 0.2, beside[i]).fault, refused);
        assert_null(check_shuffle(7.3, -0.2, beside[i]).fault);
    }
    Stretch just_behind = {"closed", 1, 1, 999.9, 1200};
    assert_string_equal(check_shuffle(6, 0, just_behind).fault, refused);
}

TEST(a_path_that_ends_in_motion_needs_room_for_a_stop) {
    stage(&(Row){"", CRUISING, {{AHEAD(70), 6}}});
    assert_null(check_own_path(0, 1).fault);
    assert_int_equal(check_own_path(0, 2).vehicle, FIRST);
}

TEST(a_sure_collision_falls_further_short_than_one_that_needs_a_car_to_move_over) {
    stage(&(Row){"", CRUISING, {{AHEAD(60), 2}}});
    Objection if_it_cuts_in = check_own_path(0, 2);
    stage(&(Row){"", CRUISING, {{AHEAD(60), 6}}});
    Objection in_any_case = check_own_path(0, 2);
    assert_non_null(if_it_cuts_in.fault);
    assert_true(10 * if_it_cuts_in.shortfall < in_any_case.shortfall);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_vehicle_ahead_may_brake_fully),
        cmocka_unit_test(a_vehicle_beside_us_may_come_as_far_as_the_rules_let_it),
        cmocka_unit_test(the_margins_grow_with_what_is_not_known),
        cmocka_unit_test(a_vehicle_in_doubt_is_no_safer_than_one_at_the_edge_of_the_doubt),
        cmocka_unit_test(where_no_stop_is_clear_a_path_may_swerve_into_a_free_lane),
        cmocka_unit_test(the_least_harm_is_not_sought_in_a_closed_lane),
        cmocka_unit_test(a_stop_may_wait_until_the_path_is_off_a_line),
        cmocka_unit_test(a_stop_must_keep_to_the_road),
        cmocka_unit_test(a_vehicle_behind_needs_time_to_fall_back),
        cmocka_unit_test(what_was_once_missed_is_seen),
        cmocka_unit_test(a_correction_stops_short_of_the_car),
        cmocka_unit_test(however_late_it_is_a_path_into_a_car_is_corrected_to_a_full_stop),
        cmocka_unit_test(
            a_fail_safe_from_any_moment_of_a_lane_change_ends_in_a_lane_within_the_limits),
        cmocka_unit_test(the_stop_that_is_driven_is_the_one_that_was_checked),
        cmocka_unit_test(a_stop_that_would_jerk_the_car_is_refused),
        cmocka_unit_test(a_path_that_is_the_best_stop_already_is_not_corrected),
        cmocka_unit_test(a_held_path_that_was_never_verified_is_not_held_to),
        cmocka_unit_test(a_vehicle_that_keeps_the_rules_does_not_pay_for_one_that_breaks_them),
        cmocka_unit_test(a_planner_may_ask_about_many_paths_in_one_frame),
        cmocka_unit_test(a_follower_may_pass_us_and_cut_in_before_a_weak_brake_has_stopped_us),
        cmocka_unit_test(a_path_that_ends_at_rest_is_its_own_fail_safe),
        cmocka_unit_test(a_car_that_is_over_a_margin_may_not_go_further),
        cmocka_unit_test(a_path_that_ends_in_motion_needs_room_for_a_stop),
        cmocka_unit_test(
            a_sure_collision_falls_further_short_than_one_that_needs_a_car_to_move_over),
        cmocka_unit_test(a_loop_has_no_end_and_a_car_beyond_its_start_is_ahead),
        cmocka_unit_test(a_car_on_the_other_leg_of_a_hairpin_is_out_of_reach),
        cmocka_unit_test(trust_is_given_up_for_one_vehicle_alone),
        cmocka_unit_test(where_no_stop_is_clear_the_shield_does_not_force_a_swerve),
        cmocka_unit_test(
            a_turn_back_that_only_grazes_the_next_lane_is_as_clear_as_one_that_keeps_out),
        cmocka_unit_test(the_more_room_there_is_the_longer_the_car_may_carry_on),
        cmocka_unit_test(with_the_shield_off_the_whole_path_is_driven_and_then_a_gentle_stop),
        cmocka_unit_test(the_time_in_a_lane_is_counted_from_when_our_box_touches_it),
        cmocka_unit_test(older_telemetry_has_long_been_in_its_lane_and_is_bound_for_twice_its_lag),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
