// How the bridge drives by itself, for a minute in traffic after it has lost trajectory.
#include <stdio.h>

#include "stagehand.h"

int main(int argc, char **argv) {
    Flags flags = {"scripts/benchmark keeping [options]", "Drives a minute without trajectory."};
    SetupOptions options = {0};
    int first = 1;
    int seeds = 100;
    bool mid_change = false;
    flags_int(&flags, "first-seed", &first, 0, 1000000000, "(default 1)");
    flags_int(&flags, "seeds", &seeds, 1, 100000, "(default 100)");
    flags_switch(&flags, "mid-change", &mid_change, "lose it within a lane change");
    setup_add_flags(&flags, &options);
    flags_parse(&flags, argc, argv);

    Setup *setup = setup_of(options);
    Scorecard all = {0};
    double slowest = INFINITY;
    for (int seed = first; seed < first + seeds; seed++) {
        Scorecard card = drive_without_trajectory(setup, seed, mid_change);
        for (int i = 0; i < card.listed; i++) {
            printf("seed %d: ", seed);
            incident_print(&card.incidents[i]);
        }
        all.incident_count += card.incident_count;
        all.our_incident_count += card.our_incident_count;
        all.mean_speed_mph += card.mean_speed_mph / seeds;
        all.strict_jerk = greater(all.strict_jerk, card.strict_jerk);
        slowest = lesser(slowest, card.mean_speed_mph);
    }
    printf("%d incidents, %d of our making; mean %.1f mph, slowest %.1f; peak strict jerk %.1f\n",
           all.incident_count, all.our_incident_count, all.mean_speed_mph, slowest,
           all.strict_jerk);
    setup_destroy(setup);
    return all.our_incident_count > 0 ? EXIT_FINDING : EXIT_CLEAN;
}
