// cmocka, and the assertions that it lacks.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "stagehand.h"

#define TEST(name) static void name(void **state __attribute__((unused)))

#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_near(value, wanted, tolerance)                                                      \
    assert_between(value, (wanted) - (tolerance), (wanted) + (tolerance))
#define assert_says(text, part) check_says(text, part, __FILE__, __LINE__)

static inline void check_between(double value, double low, double high, const char *name,
                                 const char *file, int line) {
    if (!(value >= low && value <= high)) {
        print_error("%s is %.9g, not from %.9g to %.9g\n", name, value, low, high);
        _fail(file, line);
    }
}

static inline void check_says(const char *text, const char *part, const char *file, int line) {
    if (!strstr(text, part)) {
        print_error("'%s' does not say '%s'\n", text, part);
        _fail(file, line);
    }
}
