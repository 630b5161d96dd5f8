// The bridge holds paths to the simulator's rules, and to no others.
#include "testing.h"

typedef struct {
    double accel, aside; // from the end of the committed points
    int spoilt;          // the index of a point that is moved, or 0
    double by;
    int count;
    const char *cause; // NULL if the path is good
} Row;

static const Row ROWS[] = {
    {0, 0, 0, 0, 60, NULL},
    {-9.5, 0, 0, 0, 60, NULL}, // its strict jerk is far over 10
    {-10.5, 0, 0, 0, 60, "m/s^2"},
    {3, 0, 0, 0, 60, "mph"},
    {0, 0, 1, 0.01, 60, "committed"},
    {0, 0, 30, NAN, 60, "point 30"},
    {0, 0, 30, 0.5, 60, "point 30"},
    {0, 0, 0, 0, 3, "at least"},
    {0, 1, 0, 0, 200, "leaves the road"},
};

static void write_path(const Telemetry *telemetry, const Row *row, Path *path) {
    int last = telemetry->committed - 1;
    for (path->count = 0; path->count < row->count; path->count++) {
        int i = path->count;
        double t = greater(i - last, 0) * TICK;
        path->x[i] = telemetry->plan.x[i < last ? i : last] + 20 * t + row->accel * t * t / 2;
        path->y[i] = telemetry->plan.y[0] + row->aside * t * t / 2;
    }
    path->x[row->spoilt] += row->by;
}

TEST(each_rule_is_held) {
    static Frame frame;
    static Path path;
    Setup *setup = straight_setup();
    Planner *planner = planner_of(setup, "default");
    frame_place(&frame, setup, (Frenet){500, 6}, 20, 0);
    drive_advance(&planner->drive, &frame);
    const Telemetry *telemetry = &planner->drive.telemetry;
    for (const Row *row = ROWS; row < ROWS + COUNT_OF(ROWS); row++) {
        Error error = {""};
        write_path(telemetry, row, &path);
        bool ok = guard_check(&setup->world, telemetry, &(Grace){0}, &path, &error);
        assert_says(error.text, row->cause ? row->cause : "");
        assert_true(ok == !row->cause);
    }
    free(planner);
    setup_destroy(setup);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_rule_is_held),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
