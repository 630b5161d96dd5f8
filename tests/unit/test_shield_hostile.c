// Stages that do their worst drive episodes of the hunt, through the bridge's own code.
#include "hostile.h"
#include "testing.h"

enum { SEED = 1, EPISODES = 30 };

static void try_with_and_without(Lineup lineup) {
    static Finding finding;
    int unaided = 0;
    for (int episode = 0; episode < EPISODES; episode++) {
        if (hostile_collides(lineup, true, SEED, episode, &finding)) {
            fail_msg("episode %d: %s", episode, finding.kind);
        }
        unaided += hostile_collides(lineup, false, SEED, episode, &finding);
    }
    // Or else the episodes ask nothing of the shield.
    assert_between(unaided, EPISODES / 5.0, EPISODES);
}

TEST(a_blind_planner_collides_only_without_the_shield) {
    try_with_and_without(hostile_blind());
}

TEST(a_random_stage_collides_only_without_the_shield) {
    try_with_and_without(hostile_random());
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_blind_planner_collides_only_without_the_shield),
        cmocka_unit_test(a_random_stage_collides_only_without_the_shield),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
