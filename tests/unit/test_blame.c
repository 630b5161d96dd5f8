// Staged collisions on a straight road. Each is played at every speed, size and phase of a tick.
#include "testing.h"

static const double LEAD_IN = 6; // seconds before the cars touch
static const double SPEEDS_MPH[] = {1, 5, 25, 50, 85};
static const double LENGTHS[] = {2, 4.47, 12, 25};
static const double OUR_LENGTHS[] = {2, 4.47, 8};
static const double WIDTH = 2;
enum { PHASES = 8 };

static Setup *setup;
static Highway highway;
static Judge judge;

// A path through the moment at which the cars touch, which is time 0. The sideways motion lasts
// for `moving` seconds up to then, and the acceleration for `accelerating`.
typedef struct {
    double s, d, speed;
    double sideways, moving;
    double accel, accelerating;
    double turned; // to the right, as a slope
} Run;

typedef struct {
    double speed, length;
    double ahead, behind; // where its centre is when the bumpers touch
} Cast;

typedef struct {
    Run ours, its;
} Scene;

static int load(void **state) {
    (void)state;
    setup = straight_setup();
    highway.settings = setup->config.settings;
    highway.settings.speed_limit = 100;
    highway.settings.car_width = WIDTH;
    chords_init(&highway.chords, &setup->config.map, 0);
    return 0;
}

static int unload(void **state) {
    (void)state;
    chords_free(&highway.chords);
    setup_destroy(setup);
    return 0;
}

static void put(Vehicle *car, const Run *track, double time, double length) {
    double accelerated = greater(time, -track->accelerating);
    double speed = track->speed + track->accel * accelerated;
    double s =
        1000 + track->s + (track->speed + speed) / 2 * accelerated + speed * (time - accelerated);
    double d = track->d + track->sideways * greater(time, -track->moving);
    vehicle_place(car, &highway.chords, (Point){s, -d}, (Point){s + 1, -d - track->turned}, speed);
    bool slides = time > -track->moving && track->turned == 0 && speed > 0;
    car->slide = slides ? track->sideways : 0;
    car->length = length;
    car->width = length > 0 ? WIDTH : 0;
}

// The tracks after the first are the other cars'. Plays on to `end`, and gives the collisions.
static int play(const Run *tracks, int count, double length, double phase, double end,
                Incident *found) {
    highway.count = count - 1;
    for (int tick = 0; (tick + phase - 1) * TICK - LEAD_IN < end; tick++) {
        for (int i = 0; i < count; i++) {
            put(i == 0 ? &highway.ours : &highway.cars[i - 1], &tracks[i],
                (tick + phase) * TICK - LEAD_IN, i == 0 ? 0 : length);
        }
        if (tick == 0) {
            judge_init(&judge, &highway);
            judge.only_collisions = true;
        } else {
            judge_tick(&judge, &highway);
        }
    }
    memcpy(found, judge.card.incidents, judge.card.listed * sizeof *found);
    return judge.card.listed;
}

static Cast cast_of(double speed, double our_length, double length) {
    highway.settings.car_length = our_length;
    double front = FRONT_SHARE * our_length;
    return (Cast){speed, length, front + length / 2, front - our_length - length / 2};
}

static void expect(Scene (*stage)(Cast at), const char *fault, const char *contact,
                   const char *words) {
    for (int i = 0; i < COUNT_OF(SPEEDS_MPH) * COUNT_OF(LENGTHS) * COUNT_OF(OUR_LENGTHS); i++) {
        Cast at = cast_of(SPEEDS_MPH[i % COUNT_OF(SPEEDS_MPH)] * MPH,
                          OUR_LENGTHS[i / COUNT_OF(SPEEDS_MPH) / COUNT_OF(LENGTHS)],
                          LENGTHS[i / COUNT_OF(SPEEDS_MPH) % COUNT_OF(LENGTHS)]);
        Scene scene = stage(at);
        for (int phase = 0; phase < PHASES; phase++) {
            Incident found[LISTED_INCIDENTS];
            int count = play((Run[]){scene.ours, scene.its}, 2, at.length, (phase + 0.5) / PHASES,
                             TICK, found);
            assert_int_equal(count, 1);
            assert_says(found->detail, words);
            assert_string_equal(found->contact, contact);
            assert_string_equal(found->fault, fault);
            assert_near(found->time, LEAD_IN, TICK);
        }
    }
}

static Scene into_a_standing_car(Cast at) {
    return (Scene){{0, 6, at.speed}, {at.ahead, 6, 0}};
}

static Scene into_a_crawling_car(Cast at) {
    return (Scene){{0, 6, at.speed}, {at.ahead, 6, 0.2}};
}

static Scene into_its_corner(Cast at) {
    return (Scene){{0, 6, at.speed}, {at.ahead, 6 + WIDTH - 0.02, at.speed / 2}};
}

static Scene into_a_car_that_has_cut_in(Cast at) {
    return (Scene){{0, 6, at.speed}, {at.ahead, 5, at.speed / 2, 1.5, 2}};
}

static Scene creeping_into_it(Cast at) {
    return (Scene){{0, 6, 0.02}, {at.ahead, 6, 0}};
}

TEST(running_into_it_is_ours) {
    expect(into_a_standing_car, "ours", "front", "ran into car 0, which stood,");
    expect(into_a_crawling_car, "ours", "front", "ran into car 0 while we were in our lane");
    expect(into_its_corner, "ours", "front", "ran into");
    expect(into_a_car_that_has_cut_in, "ours", "front", "which had cut in");
    expect(creeping_into_it, "ours", "front", "ran into");
}

static Scene struck_in_our_lane(Cast at) {
    return (Scene){{0, 6, at.speed / 5}, {at.behind, 6, at.speed}};
}

static Scene struck_on_the_corner(Cast at) {
    return (Scene){{0, 6, at.speed / 2}, {at.behind, 6 - WIDTH + 0.02, at.speed}};
}

static Scene struck_as_we_leave(Cast at) {
    return (Scene){{0, 4.5, at.speed / 2, -1.5, 1}, {at.behind, 6, at.speed}};
}

static Scene struck_as_we_arrive(Cast at) {
    return (Scene){{0, 5.5, at.speed / 2, 1.75, 2}, {at.behind, 6, at.speed}};
}

TEST(being_struck_from_behind_is_ours_only_if_we_pulled_in_front) {
    expect(struck_in_our_lane, "other", "rear", "struck from behind by car 0");
    expect(struck_on_the_corner, "other", "rear", "struck from behind");
    expect(struck_as_we_leave, "other", "rear", "struck from behind");
    expect(struck_as_we_arrive, "ours", "rear", "as we changed lane");
}

static Scene it_swerves_into_us(Cast at) {
    return (Scene){{0, 6, at.speed}, {0, 6 + WIDTH, at.speed, -1, 2}};
}

// Its tail is only just level with our nose, and it is much faster.
static Scene it_cuts_across_our_nose(Cast at) {
    return (Scene){{0, 6, at.speed / 2}, {at.ahead - 0.5, 6 - WIDTH, at.speed, 2, 1}};
}

static Scene we_swerve_into_it(Cast at) {
    return (Scene){{0, 10 - WIDTH, at.speed, 1, 2}, {0, 10, at.speed}};
}

static Scene we_catch_its_nose(Cast at) {
    return (Scene){{0, 10 - WIDTH, at.speed, 2, 1}, {at.behind + 0.5, 10, at.speed / 2}};
}

static Scene we_drift_into_a_wide_load(Cast at) {
    return (Scene){{0, 6.5, at.speed, 0.25, 2}, {0, 6.5 + WIDTH, at.speed}};
}

static Scene both_make_for_one_lane(Cast at) {
    return (Scene){{0, 4.5, at.speed, 1, 2.5}, {0, 4.5 + WIDTH, at.speed, -1.75, 2}};
}

TEST(a_side_swipe_is_the_making_of_the_one_that_came_over) {
    expect(it_swerves_into_us, "other", "side", "side-swiped by car 0");
    expect(it_cuts_across_our_nose, "other", "side", "side-swiped by car 0");
    expect(we_swerve_into_it, "ours", "side", "side-swiped car 0");
    expect(we_catch_its_nose, "ours", "side", "side-swiped car 0");
    expect(we_drift_into_a_wide_load, "ours", "side", "side-swiped car 0");
    expect(both_make_for_one_lane, "ours", "side", "as we changed lane");
}

static Scene struck_as_we_stand(Cast at) {
    return (Scene){{0, 6, 0}, {at.behind, 6, at.speed}};
}

static Scene swiped_as_we_stand(Cast at) {
    return (Scene){{0, 6, 0}, {0, 6 + WIDTH, at.speed / 100, -1, 2}};
}

static Scene it_backs_into_us(Cast at) {
    return (Scene){{0, 6, 0}, {at.ahead, 6, -at.speed / 10}};
}

static Scene struck_as_we_stand_on_the_line(Cast at) {
    return (Scene){{0, 4.5, 0}, {at.behind, 2.8, at.speed}};
}

TEST(nothing_is_ours_while_we_stand_in_our_lane) {
    expect(struck_as_we_stand, "other", "rear", "as we stood in our lane");
    expect(swiped_as_we_stand, "other", "side", "as we stood in our lane");
    expect(it_backs_into_us, "other", "front", "as we stood in our lane");
    expect(struck_as_we_stand_on_the_line, "ours", "rear", "struck from behind");
}

TEST(to_pull_in_front_and_stop_is_ours_if_it_did_all_it_could) {
    Cast at = cast_of(0, 4.47, 4.47);
    for (int brakes = 0; brakes < 2; brakes++) {
        const Run runs[] = {{0, 5.5, 0, 1.75, 2}, {at.behind, 6, 10, 0, 0, -8 * brakes, 2}};
        Incident found[LISTED_INCIDENTS];
        assert_int_equal(play(runs, 2, at.length, 0.5, TICK, found), 1);
        assert_string_equal(found->fault, brakes ? "ours" : "other");
    }
}

TEST(the_flank_of_a_car_that_turns_across_our_way_is_run_into_if_we_are_much_faster) {
    const double slope = 0.3;
    Cast at = cast_of(0, 4.47, 4.47);
    for (int faster = 0; faster < 2; faster++) {
        const Run runs[] = {{0, 6, faster ? 22 : 6}, {3, 4.2, 5, 5 * slope, 1.5, .turned = slope}};
        Incident found[LISTED_INCIDENTS];
        assert_int_equal(play(runs, 2, at.length, 0.5, 1, found), 1);
        assert_string_equal(found->contact, faster ? "front" : "side");
        assert_string_equal(found->fault, faster ? "ours" : "other");
        assert_string_equal(found->rules_broken[0], "crossing");
    }
}

TEST(one_collision_does_not_hide_another) {
    Cast at = cast_of(20, 4.47, 4.47);
    for (int ticks = 0; ticks < 60; ticks += 6) {
        const Run tracks[] = {{0, 6, 20}, {at.behind, 6, 21}, {at.ahead + 20 * ticks * TICK, 6, 0}};
        Incident found[LISTED_INCIDENTS];
        assert_int_equal(play(tracks, 3, at.length, 0.5, 2, found), 2);
        assert_string_equal(found[0].fault, "other");
        assert_string_equal(found[1].fault, "ours");
        assert_int_equal(found[1].car, 1);
        assert_near(found[1].impact_speed, 20, 1e-9);
    }
}

TEST(each_rule_is_kept_up_to_its_limit) {
    Cast at = cast_of(20, 4.47, 4.47);
    // The cut-in at 1.2 m/s crosses the line 2.5 s before it is hit, at a gap of 2.5 s at the
    // closing speed. With us at 20 m/s and it at 5, 37.5 m is short of the 47.4 that the rule asks.
    const struct {
        Scene scene;
        const char *broken;
        double breach;
    } rows[] = {
        {{{0, 6, 20}, {at.ahead, 6, 4, 0, 0, -8, 2}}, ""},
        {{{0, 6, 20}, {at.ahead, 6, 2, 0, 0, -9, 2}}, "braking", 0.125},
        {{{0, 6, 20}, {at.ahead, 6, 10, 0, 0, 2.5, 2}}, ""},
        {{{0, 6, 20}, {at.ahead, 6, 10, 0, 0, 3, 2}}, "acceleration", 0.2},
        {{{0, 6, 20}, {at.ahead, 7.5, 5, 2.2, 0.6}}, ""},
        {{{0, 6, 20}, {at.ahead, 7.5, 5, 2.75, 0.6}}, "sideways", 0.25},
        {{{0, 6, 20}, {at.ahead, 6, 5, 0.75, 6}}, ""},
        {{{0, 6, 20}, {at.ahead, 6, 5, 1.2, 4}}, "crossing", 0.22},
        {{{0, 6, 10}, {at.behind, 6, 20}}, "following", 1},
        // We come in too close. It has half a second to see us, and must then brake fully.
        {{{0, 5, 10, 2, 1.5}, {at.behind, 6, 16, 0, 0, -8, 0.52}}, ""},
        {{{0, 5, 10, 2, 1.5}, {at.behind, 6, 16, 0, 0, -8, 0.3}}, "following", 0.85},
    };
    for (int i = 0; i < COUNT_OF(rows); i++) {
        Incident found[LISTED_INCIDENTS];
        const Run tracks[] = {rows[i].scene.ours, rows[i].scene.its};
        assert_int_equal(play(tracks, 2, at.length, 0.5, TICK, found), 1);
        assert_string_equal(found->rules_broken[0], rows[i].broken);
        assert_int_equal(found->broken_count, rows[i].breach > 0);
        assert_string_equal(found->rules, rows[i].breach > 0 ? "broken" : "kept");
        assert_near(found->breach, rows[i].breach, 0.02);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(running_into_it_is_ours),
        cmocka_unit_test(being_struck_from_behind_is_ours_only_if_we_pulled_in_front),
        cmocka_unit_test(a_side_swipe_is_the_making_of_the_one_that_came_over),
        cmocka_unit_test(nothing_is_ours_while_we_stand_in_our_lane),
        cmocka_unit_test(to_pull_in_front_and_stop_is_ours_if_it_did_all_it_could),
        cmocka_unit_test(
            the_flank_of_a_car_that_turns_across_our_way_is_run_into_if_we_are_much_faster),
        cmocka_unit_test(one_collision_does_not_hide_another),
        cmocka_unit_test(each_rule_is_kept_up_to_its_limit),
    };
    return cmocka_run_group_tests(tests, load, unload);
}
