// Whatever the reader accepts, the simulator must be able to begin.
#include "fuzzing.h"

static void parse(char *text) {
    static Setup *setup;
    setup = setup ? setup : straight_setup();
    Course course = {.least_lag = 1, .most_lag = 1, .brake = 6, .scripted = true};
    Error error;
    if (!scenario_parse(text, &course.scenario, &error) ||
        !scenario_check_lanes(&course.scenario, setup->config.settings.lanes, &error)) {
        return;
    }
    Simulation *simulation = simulation_new(&setup->config, &course, 1, &error);
    for (int tick = 0; simulation && tick < 3; tick++) {
        simulation_tick(simulation, &error);
    }
    simulation_destroy(simulation);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_text_file(data, size, parse);
}
