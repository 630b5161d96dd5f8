// The bench's verdict on one planner against another.
#include "comparison.h"
#include "testing.h"

TEST(the_verdict_follows_the_evidence) {
    const struct {
        Evidence evidence;
        const char *verdict, *because;
    } rows[] = {
        {{20, {1, 0.5}, 0, 0}, "better", "faster"},
        {{20, {-1, 0.5}, 0, 0}, "worse", "slower"},
        {{20, {0.2, 0.5}, 0, 0}, "not yet known", "noise"},
        {{20, {0, 0}, 0, 0}, "the same", "no run differs"},
        {{1, {3, 0}, 0, 0}, "not yet known", "one run"},
        {{20, {3, 0.5}, 0, 8}, "worse", "fewer clean"},
        {{20, {-3, 0.5}, 8, 0}, "better", "more clean"},
        {{20, {3, 0.5}, 0, 2}, "not yet known", "faster, but"},
    };
    for (int i = 0; i < COUNT_OF(rows); i++) {
        Comparison found = comparison_verdict(&rows[i].evidence);
        assert_string_equal(found.verdict, rows[i].verdict);
        assert_says(found.because, rows[i].because);
    }
}

TEST(a_planner_is_never_better_for_leaning_on_the_shield) {
    const double frames = 100000;
    const struct {
        Evidence evidence;
        const char *verdict, *because;
    } rows[] = {
        {{20, {1, 0.5}, 0, 0, {60, frames}, {0, frames}, 1},
         "leans on the shield",
         "faster, but corrected in 60 frames against 0"},
        {{20, {0, 0.5}, 8, 0, {900, frames}, {700, frames}, 1e-3},
         "leans on the shield",
         "more clean runs, but"},
        {{20, {1, 0.5}, 0, 0, {900, frames}, {700, frames}, 3e-3}, "better", "faster"},
        {{20, {1, 0.5}, 0, 0, {5, frames}, {0, frames}, 0}, "better", "faster"},
        {{20, {1, 0.5}, 0, 0, {0, frames}, {900, frames}, 0}, "better", "faster"},
        {{20, {-1, 0.5}, 0, 0, {900, frames}, {0, frames}, 0}, "worse", "slower"},
        {{20, {-1, 0.5}, 0, 0, {0, frames}, {900, frames}, 0}, "worse", "the first in 900"},
    };
    for (int i = 0; i < COUNT_OF(rows); i++) {
        Comparison found = comparison_verdict(&rows[i].evidence);
        assert_string_equal(found.verdict, rows[i].verdict);
        assert_says(found.because, rows[i].because);
    }
}

TEST(half_the_gain_needs_four_times_the_runs) {
    int few = comparison_verdict(&(Evidence){20, {0.2, 0.5}, 0, 0}).runs_needed;
    int many = comparison_verdict(&(Evidence){20, {0.1, 0.5}, 0, 0}).runs_needed;
    assert_between(few, 20 * square(0.5 / 0.2), 1000);
    assert_near((double)many / few, 4, 0.4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_verdict_follows_the_evidence),
        cmocka_unit_test(a_planner_is_never_better_for_leaning_on_the_shield),
        cmocka_unit_test(half_the_gain_needs_four_times_the_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
