#include "variations.h"

#include <strings.h>

enum { MOST_VARIATIONS = 10000 };

static bool has_key(const char *assignment, const char *key) {
    size_t length = strlen(key);
    return strncasecmp(assignment, key, length) == 0 && assignment[length] == '=';
}

static bool is_overruled(const char *key, const CourseOptions *course, const SetupOptions *setup) {
    const char *prefix = "settings.";
    if (strncasecmp(key, prefix, strlen(prefix)) != 0) {
        return course->lag && strcasecmp(key, "scenario.lag") == 0;
    }
    key += strlen(prefix);
    int index = settings_find(key);
    bool overruled = index < FLAGGED_SETTINGS && setup->values[index];
    for (int i = 0; i < setup->assignments.count; i++) {
        overruled |= has_key(setup->assignments.at[i], key);
    }
    return overruled;
}

static bool add_axis(Variations *variations, const char *key, const char *list, Error *error) {
    for (int i = 0; i < variations->axis_count; i++) {
        if (has_key(variations->axes[i].at[0], key)) {
            return FAIL(error, "--vary %s is given twice; put all its values in one list", key);
        }
    }
    if (variations->axis_count == MOST_VARIED) {
        return FAIL(error, "--vary may be given at most %d times", MOST_VARIED);
    }
    ArgList *axis = &variations->axes[variations->axis_count++];
    Buffer copy = {0};
    buffer_add_text(&copy, list);
    for (char *rest = copy.bytes; rest && axis->count <= MOST_VARIATIONS;) {
        arg_list_add(axis, "%s=%s", key, text_trim(strsep(&rest, ",")));
    }
    buffer_free(&copy);
    variations->count *= axis->count;
    return variations->count <= MOST_VARIATIONS ||
           FAIL(error, "these lists make more than %d rows", MOST_VARIATIONS);
}

bool variations_read(const CourseOptions *course, const SetupOptions *setup, Variations *variations,
                     Error *error) {
    variations->count = 1;
    for (int i = 0; i < course->changes.count; i++) {
        const char *given = course->changes.at[i];
        const char *equals = strchr(given, '=');
        if (!equals) {
            return FAIL(error, "--vary takes NAME.KEY=LIST, such as lorry.ahead=30,50,70, not '%s'",
                        given);
        }
        char key[REASON_SIZE];
        text_format(key, sizeof key, "%.*s", (int)(equals - given), given);
        if (is_overruled(key, course, setup)) {
            return FAIL(error, "--vary %s would change nothing, since a flag sets it too", key);
        }
        if (!add_axis(variations, key, equals + 1, error)) {
            return false;
        }
    }
    return true;
}

void variations_choose(const Variations *variations, int combination, FlagList *changes) {
    changes->count = variations->axis_count;
    for (int i = variations->axis_count - 1; i >= 0; i--) {
        const ArgList *axis = &variations->axes[i];
        changes->at[i] = axis->at[combination % axis->count];
        combination /= axis->count;
    }
}

void variations_free(Variations *variations) {
    for (int i = 0; i < variations->axis_count; i++) {
        arg_list_free(&variations->axes[i]);
    }
}
