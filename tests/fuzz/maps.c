#include "fuzzing.h"
#include "map_file.h"

static void parse(char *text) {
    static Config config;
    World world = {0};
    Error error;
    config.settings = settings_default();
    if (map_file_load_text(text, "fuzz", false, &config, &world, &error)) {
        Frenet place = road_locate(world.road, road_point(world.road, (Frenet){50, 6}));
        assert(isfinite(place.s + place.d));
    }
    world_free(&world);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_text_file(data, size, parse);
}
