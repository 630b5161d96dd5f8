#include "settings_file.h"

#include "ini_file.h"
#include "text_file.h"

typedef struct {
    Settings *settings;
    bool given[SETTING_COUNT];
} Reading;

// Sections mean nothing here, so users may group the keys as they like.
static bool on_setting(void *user, const char *section, const char *key, const char *value,
                       Error *error) {
    (void)section;
    Reading *reading = user;
    const char *keys[SETTING_COUNT];
    for (int i = 0; i < SETTING_COUNT; i++) {
        keys[i] = SETTING_INFO[i].key;
        if (!text_equal(key, keys[i])) {
            continue;
        }
        if (reading->given[i]) {
            return FAIL(error, "%s is given twice; keep one", key);
        }
        reading->given[i] = true;
        double number = 0;
        return ini_number(value, &number) ? settings_put(reading->settings, i, number, error)
                                          : settings_set(reading->settings, i, value, error);
    }
    return ini_unknown("setting", key, keys, SETTING_COUNT, error);
}

bool settings_file_parse(char *text, Settings *settings, Error *error) {
    Reading reading = {settings};
    return ini_file_parse(text, on_setting, &reading, error);
}

bool settings_file_read(const char *path, Settings *settings, Error *error) {
    Buffer text = {0};
    bool ok = text_file_read(path, MAX_INI_BYTES, &text, error) &&
              settings_file_parse(text.bytes, settings, error);
    buffer_free(&text);
    return ok || FAIL_IN(error, "%s", path);
}
