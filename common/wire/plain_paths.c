#include "plain_paths.h"

// Up to this many digits are a whole number that a double holds exactly, and so is the power of
// ten. One division then rounds correctly.
enum { EXACT_DIGITS = 15 };
static const double POWERS[EXACT_DIGITS + 1] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

static const char *add_digits(const char *at, const char *end, uint64_t *digits) {
    for (; at < end && *at >= '0' && *at <= '9'; at++) {
        *digits = *digits * 10 + (uint64_t)(*at - '0');
    }
    return at;
}

const char *plain_number(const char *at, const char *end, double *number) {
    bool negative = at < end && *at == '-';
    uint64_t digits = 0;
    const char *point = add_digits(at + negative, end, &digits);
    bool has_point = point < end && *point == '.';
    const char *after = has_point ? add_digits(point + 1, end, &digits) : point;
    ptrdiff_t whole = point - at - negative;
    ptrdiff_t decimals = after - point - has_point;
    bool goes_on = after < end && (*after == 'e' || *after == 'E');
    if (whole == 0 || (has_point && decimals == 0) || whole + decimals > EXACT_DIGITS || goes_on) {
        return NULL;
    }
    *number = (negative ? -1 : 1) * ((double)digits / POWERS[decimals]);
    return after;
}

// From just after "[". Returns where the list ends, or NULL.
static const char *read_list(const char *at, const char *end, bool of_x, WirePath *path,
                             int *count) {
    for (*count = 0; at && at < end && *count < MAX_WIRE_POINTS; at++) {
        double *number = of_x ? &path->at[*count].x : &path->at[*count].y;
        at = plain_number(at + (*at == ' '), end, number);
        if (!at || at == end || fabs(*number) > WIRE_LARGEST || (*at != ',' && *at != ']')) {
            return NULL;
        }
        ++*count;
        if (*at == ']') {
            return at + 1;
        }
    }
    return NULL;
}

// Where the key's list begins, at its "[".
static const char *find_list(const char *from, const char *end, const char *key) {
    const char *at = memmem(from, end - from, key, strlen(key));
    at = at ? at + strlen(key) : end;
    if (end - at < 4 || at[0] != '"' || at[1] != ':') {
        return NULL;
    }
    at += at[2] == ' ' ? 3 : 2;
    return *at == '[' ? at : NULL;
}

enum { MARK_SIZE = 3 };
static const char MARK[MARK_SIZE] = {'"', PLAIN_LIFTED, '"'};

// A backslash could spell our mark, or hide a quote.
static bool keep(const char *from, const char *to, char *rest, size_t *size) {
    size_t length = to - from;
    if (*size + length + MARK_SIZE > PLAIN_REST_SIZE || memchr(from, '\\', length) ||
        memchr(from, PLAIN_LIFTED, length)) {
        return false;
    }
    memcpy(rest + *size, from, length);
    *size += length;
    return true;
}

size_t plain_paths_lift(Slice text, const char *x_key, const char *y_key, WirePath *path,
                        char rest[PLAIN_REST_SIZE]) {
    const char *at = text.bytes;
    const char *end = at + text.size;
    size_t size = 0;
    int counts[2] = {0};
    for (int axis = 0; axis < 2; axis++) {
        const char *list = find_list(at, end, axis ? y_key : x_key);
        if (!list || !keep(at, list, rest, &size)) {
            return 0;
        }
        memcpy(rest + size, MARK, MARK_SIZE);
        size += MARK_SIZE;
        at = read_list(list + 1, end, axis == 0, path, &counts[axis]);
        if (!at) {
            return 0;
        }
    }
    path->count = counts[0];
    return counts[0] == counts[1] && keep(at, end, rest, &size) ? size : 0;
}
