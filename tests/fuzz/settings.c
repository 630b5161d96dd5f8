#include "fuzzing.h"
#include "settings_file.h"

static void parse(char *text) {
    Settings settings = settings_default();
    Error error;
    if (settings_file_parse(text, &settings, caution_ignore, &error)) {
        for (int i = 0; i < SETTING_COUNT; i++) {
            assert(settings_put(&settings, i, settings_get(&settings, i), &error));
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_text_file(data, size, parse);
}
