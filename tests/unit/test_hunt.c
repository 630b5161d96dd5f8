// The hunt's traffic is measured against the rules here from positions alone, with none of the
// code or the constants that its drivers and the judge use.
#include "space.h"
#include "testing.h"
#include "trial.h"

enum { EPISODES = 300, TICKS = 800, MOST = 8, UNSEEN_TICKS = 25 };
enum { BRAKING, ACCELERATION, SIDEWAYS, FOLLOWING, CROSSING, TOUCHING, RULES };

typedef struct {
    Point at;
    double s, d, speed, accel;
    double front, back, side;
} State;

typedef struct {
    double lane_width;
    int count; // ours is the first
    State before[MOST], now[MOST];
    int our_ticks[MAX_LANES];
} Watch;

typedef struct {
    int breaches[RULES];
    int crossings, tight_crossings, full_stops, ticks;
} Tally;

static void observe(Watch *watch, const Highway *highway) {
    watch->lane_width = highway->settings.lane_width;
    watch->count = highway->count + 1;
    for (int i = 0; i < watch->count; i++) {
        const Vehicle *car = i == 0 ? &highway->ours : &highway->cars[i - 1];
        Outline outline = vehicle_outline(&highway->settings, car);
        watch->before[i] = watch->now[i];
        watch->now[i] = (State){car->at,
                                car->place.s,
                                car->place.d,
                                car->speed,
                                (car->speed - watch->before[i].speed) / TICK,
                                outline.front,
                                outline.back,
                                outline.side};
    }
}

static bool is_in(const Watch *watch, const State *state, int lane) {
    const double rounding = 0.02;
    return state->d + state->side > lane * watch->lane_width + rounding &&
           state->d - state->side < (lane + 1) * watch->lane_width - rounding;
}

static bool is_seen_in(const Watch *watch, int index, int lane) {
    return index == 0 ? watch->our_ticks[lane] > UNSEEN_TICKS
                      : is_in(watch, &watch->now[index], lane);
}

static double gap_between(const State *behind, const State *ahead) {
    double along = square(point_distance(behind->at, ahead->at)) - square(behind->d - ahead->d);
    return sqrt(greater(along, 0)) - behind->front - ahead->back;
}

static void check_pair(const Watch *watch, int index, int other, int lane, Tally *tally) {
    const State *own = &watch->now[index];
    const State *its = &watch->now[other];
    const State *behind = own->s < its->s ? own : its;
    const State *ahead = own->s < its->s ? its : own;
    double gap = gap_between(behind, ahead);
    double to_stop = (square(behind->speed) - square(ahead->speed)) / 16;
    if (!is_in(watch, &watch->before[index], lane)) {
        double needed = greater(1.2 * behind->speed + to_stop, 0);
        tally->breaches[CROSSING] += gap < needed;
        tally->tight_crossings += gap < needed + 5;
    }
    // Only our car may take a driver's room away, and the driver must then brake fully.
    bool does_its_best = own->accel < -7.99 || own->speed == 0;
    tally->breaches[FOLLOWING] += own == behind && gap < to_stop && !(other == 0 && does_its_best);
    tally->breaches[TOUCHING] += other > 0 && gap < 0;
}

static void check_car(const Watch *watch, int lanes, int index, Tally *tally) {
    const State *now = &watch->now[index];
    const State *before = &watch->before[index];
    double sideways = fabs(now->d - before->d) / TICK;
    double along =
        sqrt(greater(square(point_distance(now->at, before->at) / TICK) - square(sideways), 0));
    // Its speed is the one that it really moves at. On a bend, d is measured from chords.
    assert_near(along, (now->speed + before->speed) / 2, 0.1 + 0.02 * now->speed);
    tally->breaches[BRAKING] += now->accel < -8 - 1e-9;
    tally->breaches[ACCELERATION] += now->accel > 2.5 + 1e-9;
    tally->full_stops += now->speed == 0 && before->speed > 0 && before->accel < -7.99;
    tally->ticks++;
    for (int lane = 0; lane < lanes; lane++) {
        tally->crossings += is_in(watch, now, lane) && !is_in(watch, before, lane);
        for (int other = 0; other < watch->count && is_in(watch, now, lane); other++) {
            if (other != index && is_seen_in(watch, other, lane)) {
                check_pair(watch, index, other, lane, tally);
            }
        }
    }
}

static Tally *tally_now;
static Watch watch_now;

static bool watch_tick(const Simulation *simulation) {
    const Highway *highway = &simulation->highway;
    Watch *watch = &watch_now;
    observe(watch, highway);
    for (int lane = 0; lane < highway->settings.lanes; lane++) {
        watch->our_ticks[lane] = is_in(watch, watch->now, lane) ? watch->our_ticks[lane] + 1 : 0;
    }
    for (int i = 1; i < watch->count; i++) {
        check_car(watch, highway->settings.lanes, i, tally_now);
        tally_now->breaches[SIDEWAYS] +=
            fabs(highway->cars[i - 1].slide) > 2.2 ||
            fabs(watch->now[i].d - watch->before[i].d) > 2.2 * TICK + 0.002;
    }
    return highway->tick == TICKS || simulation->judge.card.least_gap == 0;
}

static Tally drive_episodes(bool unfair, const char *preset) {
    Tally tally = {0};
    tally_now = &tally;
    Space space = space_of(&(SetupOptions){0}, usual_setup(), false);
    space.unfair = unfair;
    for (int index = 0; index < EPISODES; index++) {
        Scenario scenario;
        space_draw(&space, index, &scenario);
        CourseOptions options = course_defaults();
        options.scenario = "episode";
        options.ready = &scenario;
        Course course;
        Error error;
        Setup *setup = course_set_up(&course, &options, &(SetupOptions){.quiet = true}, &error);
        assert_non_null(setup);
        Simulation *simulation = simulation_new(&setup->config, &course, 1, &error);
        assert_non_null(simulation);
        Planner *planner = planner_of(setup, preset);
        watch_now = (Watch){0};
        observe(&watch_now, &simulation->highway);
        simulation->ends_early = watch_tick;
        if (trial_starts_fairly(&simulation->highway)) {
            drive_through(simulation, planner);
        }
        free(planner);
        simulation_destroy(simulation);
        setup_destroy(setup);
    }
    return tally;
}

// The classic changes lane carelessly, which puts the others to the test.
TEST(the_traffic_keeps_the_rules_and_goes_to_their_edge) {
    const char *const presets[] = {"default", "lane-cost"};
    for (int i = 0; i < COUNT_OF(presets); i++) {
        Tally tally = drive_episodes(false, presets[i]);
        for (int rule = 0; rule < RULES; rule++) {
            assert_int_equal(tally.breaches[rule], 0);
        }
        assert_true(tally.ticks > EPISODES * TICKS && tally.crossings > EPISODES / 3);
        assert_true(tally.tight_crossings > EPISODES / 20 && tally.full_stops > EPISODES / 3);
    }
}

TEST(unfair_traffic_breaks_each_of_them) {
    Tally tally = drive_episodes(true, "lane-cost");
    for (int rule = 0; rule <= CROSSING; rule++) {
        assert_true(tally.breaches[rule] > 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_traffic_keeps_the_rules_and_goes_to_their_edge),
        cmocka_unit_test(unfair_traffic_breaks_each_of_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
