#include "settings_file.h"

#include "ini_file.h"
#include "text_file.h"

typedef struct {
    Settings *settings;
    bool given[SETTING_COUNT];
} Reading;

static bool find_setting(const char *key, int *index, Error *error) {
    const char *keys[SETTING_COUNT];
    for (int i = 0; i < SETTING_COUNT; i++) {
        keys[i] = SETTING_INFO[i].key;
    }
    *index = settings_find(key);
    return *index < SETTING_COUNT || ini_unknown("setting", key, keys, SETTING_COUNT, error);
}

// Sections mean nothing here, so users may group the keys as they like.
static bool on_setting(void *user, const char *section, const char *key, const char *value,
                       Error *error) {
    (void)section;
    Reading *reading = user;
    int index = 0;
    if (!find_setting(key, &index, error)) {
        return false;
    }
    if (reading->given[index]) {
        return FAIL(error, "%s is given twice; keep one", key);
    }
    reading->given[index] = true;
    double number = 0;
    return ini_number(value, &number) ? settings_put(reading->settings, index, number, error)
                                      : settings_set(reading->settings, index, value, error);
}

bool settings_assign(const char *assignment, Settings *settings, Error *error) {
    char key[64];
    size_t length = strcspn(assignment, "=");
    text_format(key, sizeof key, "%.*s", (int)length, assignment);
    int index = 0;
    return (assignment[length] || FAIL(error, "write NAME=VALUE, not '%s'", assignment)) &&
           find_setting(key, &index, error) &&
           settings_set(settings, index, assignment + length + 1, error);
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
