#include "scenario_value.h"

#include <strings.h>

#include "ini_file.h"
#include "log.h"
#include "units.h"

static bool is_text(const Key *key) {
    return key->type == KEY_TEXT || key->type == KEY_SETTING;
}

bool value_is_given(const Key *key, const void *member) {
    return is_text(key) ? *(const char *)member != '\0' : ((const Range *)member)->given;
}

// "0,7" and "0,75" are plainly decimals. "40,50" may be two numbers, and so may a lane's "2,0".
static bool may_be_a_list(const Key *key, const char *text, double number) {
    const char *comma = strchr(text, ',');
    size_t digits = comma ? strlen(comma + 1) : 0;
    return comma &&
           (key->type != KEY_REAL || (digits > 1 && (fabs(number) >= 1 || comma[digits] == '0')));
}

static bool read_number(const Key *key, char *text, const char *where, double *number) {
    text = text_trim(text);
    if (!ini_number(text, number)) {
        return false;
    }
    if (may_be_a_list(key, text, *number)) {
        log_once("warning: %s: '%s' is read as %g; write a range as LOW..HIGH, and give a second "
                 "car its own section",
                 where, text, *number);
    } else if (key->high >= 1000 && ini_may_be_thousands(text, strlen(text))) {
        log_once("warning: %s: '%s' is read as %g; write thousands without a point", where, text,
                 *number);
    }
    return true;
}

static bool read_range(const Key *key, const char *text, const char *where, Range *range,
                       Error *error) {
    if (key->type == KEY_LANES && strcasecmp(text, "all") == 0) {
        *range = range_of(ALL_LANES);
        return true;
    }
    char first[REASON_SIZE];
    text_copy(first, sizeof first, text);
    char *dots = strstr(first, "..");
    char *second = dots ? dots + strspn(dots, ".") : first;
    if (dots) {
        *dots = '\0';
    }
    *range = (Range){true};
    bool whole = key->type != KEY_REAL;
    if (!read_number(key, first, where, &range->low) ||
        !read_number(key, second, where, &range->high) || range->low < key->low ||
        range->high > key->high || range->low > range->high ||
        (whole && (range->low != floor(range->low) || range->high != floor(range->high)))) {
        return FAIL(error, "must be a %snumber from %g to %g, or a range LOW..HIGH, not '%s'",
                    whole ? "whole " : "", key->low, key->high, text);
    }
    if (strstr(text, "...")) {
        log_once("warning: %s: '%s' is read as %g..%g", where, text, range->low, range->high);
    }
    return true;
}

static bool read_setting(const Key *key, const char *text, char *member, Error *error) {
    Settings settings = settings_default();
    double number = 0;
    if (!ini_number(text, &number)) {
        return FAIL(error, "must be one number, not '%s'; `bench --vary` tries several", text);
    }
    text_format(member, NAME_SIZE, "%.15g", number);
    return settings_put(&settings, settings_find(key->name), number, error);
}

bool value_read(const Key *key, const char *text, const char *where, void *member, Error *error) {
    bool yes = false;
    switch (key->type) {
    case KEY_TEXT:
        text_copy(member, REASON_SIZE, text);
        text_make_printable(member);
        return true;
    case KEY_SETTING:
        return read_setting(key, text, member, error);
    case KEY_YES_NO:
        if (!text_to_bool(text, &yes)) {
            return FAIL(error, "must be yes or no, not '%s'", text);
        }
        *(Range *)member = range_of(yes);
        return true;
    default:
        return read_range(key, text, where, member, error);
    }
}

void value_write(const Key *key, const void *member, Buffer *out) {
    const Range *range = member;
    if (is_text(key)) {
        buffer_add_text(out, member);
    } else if (key->type == KEY_YES_NO) {
        buffer_add_text(out, range->low != 0 ? "yes" : "no");
    } else if (key->type == KEY_LANES && range->low == ALL_LANES) {
        buffer_add_text(out, "all");
    } else if (range->low == range->high) {
        buffer_format(out, "%.10g", range->low);
    } else {
        buffer_format(out, "%.10g..%.10g", range->low, range->high);
    }
}
