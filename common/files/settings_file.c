#include "settings_file.h"

#include "ini_file.h"
#include "log.h"
#include "text_file.h"

typedef struct {
    Settings *settings;
    Caution *say;
    bool given[SETTING_COUNT];
} Reading;

void caution_log(void *context, const char *text) {
    (void)context;
    log_once("warning: %s", text);
}

void caution_ignore(void *context, const char *text) {
    (void)context;
    (void)text;
}

// Its value does not matter any more.
static bool is_retired(const char *key, Caution *say) {
    int index = settings_find_retired(key);
    if (index < RETIRED_COUNT) {
        caution_of_retired(index, say, NULL);
    }
    return index < RETIRED_COUNT;
}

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
    if (is_retired(key, reading->say)) {
        return true;
    }
    if (!find_setting(key, &index, error)) {
        return false;
    }
    if (reading->given[index]) {
        const char *alias = settings_alias(key);
        return FAIL(error, "%s is given twice%s%s; keep one", key, alias ? ", or also as " : "",
                    alias ? alias : "");
    }
    reading->given[index] = true;
    double number = 0;
    return ini_number(value, &number) ? settings_put(reading->settings, index, number, error)
                                      : settings_set(reading->settings, index, value, error);
}

bool settings_assign(const char *assignment, Settings *settings, Caution *say, Error *error) {
    char key[64];
    size_t length = strcspn(assignment, "=");
    text_format(key, sizeof key, "%.*s", (int)length, assignment);
    int index = 0;
    return (assignment[length] || FAIL(error, "write NAME=VALUE, not '%s'", assignment)) &&
           (is_retired(key, say) ||
            (find_setting(key, &index, error) &&
             settings_set(settings, index, assignment + length + 1, error)));
}

bool settings_file_parse(char *text, Settings *settings, Caution *say, Error *error) {
    Reading reading = {settings, say};
    return ini_file_parse(text, on_setting, &reading, error);
}

bool settings_file_read(const char *path, Settings *settings, Caution *say, Error *error) {
    Buffer text = {0};
    bool ok = text_file_read(path, MAX_INI_BYTES, &text, error) &&
              settings_file_parse(text.bytes, settings, say, error);
    buffer_free(&text);
    return ok || FAIL_IN(error, "%s", path);
}
