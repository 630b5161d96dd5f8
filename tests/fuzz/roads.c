// Whatever road is accepted, the planner must be able to answer on it.
#include "fuzzing.h"
#include "layout_text.h"

static void parse(char *text) {
    static Setup *setup;
    static Config config;
    static Frame frame;
    setup = setup ? setup : straight_setup();
    config = setup->config;
    World world = {0};
    Error error;
    if (layout_text_parse(text, &config.settings, &config.layout, &error) &&
        world_init(&world, &config, &error)) {
        Setup with_road = {.config = config, .world = world};
        Planner *planner = planner_of(&with_road, "default");
        frame_place(&frame, &with_road, (Frenet){300, 2}, 6, 0);
        planner_answer(planner, &frame);
        free(planner);
    }
    world_free(&world);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_text_file(data, size, parse);
}
