#include "wire_number.h"

#include <stdint.h>

#include "units.h"

static const double POWERS[] = {1e0, 1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,
                                1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17};
static const double LEAST_PLAIN = 1e-5; // below this C# writes an exponent
static const double SEVEN_DIGITS = 1e6;

static int decimals_for(double value, int least, int most) {
    int decimals = least;
    while (decimals < most && fabs(value) * POWERS[decimals] < SEVEN_DIGITS) {
        decimals++;
    }
    return decimals;
}

static int plain_decimals(double value) {
    return decimals_for(value, fabs(value) < 10000 ? 3 : 0, COUNT_OF(POWERS) - 1);
}

static int coordinate_decimals(double value) {
    return fabs(value) >= 1000 ? 3 : decimals_for(value, 4, 6);
}

static double round_to(double value, int decimals) {
    return rint(value * POWERS[decimals]) / POWERS[decimals] + 0.0; // the sum clears a minus zero
}

// A reply holds 800 numbers, and printf would take longer over them than planning does.
static void print_decimal(Buffer *out, double value, int decimals) {
    uint64_t digits = (uint64_t)rint(fabs(value) * POWERS[decimals]);
    bool negative = value < 0 && digits > 0;
    for (; decimals > 0 && digits % 10 == 0; decimals--) {
        digits /= 10;
    }
    char text[32];
    char *at = text + sizeof text;
    for (int place = 0; digits > 0 || place <= decimals; place++) {
        if (place == decimals && place > 0) {
            *--at = '.';
        }
        *--at = (char)('0' + digits % 10);
        digits /= 10;
    }
    if (negative) {
        *--at = '-';
    }
    buffer_add(out, at, text + sizeof text - at);
}

double wire_round(double value) {
    return round_to(value, plain_decimals(value));
}

void wire_print(Buffer *out, double value) {
    if (value != 0 && fabs(value) < LEAST_PLAIN) {
        buffer_format(out, "%.7G", wire_round(value));
    } else {
        print_decimal(out, value, value == 0 ? 0 : plain_decimals(value));
    }
}

double wire_round_coordinate(double value) {
    return round_to(value, coordinate_decimals(value));
}

void wire_print_coordinate(Buffer *out, double value) {
    print_decimal(out, value, coordinate_decimals(value));
}

// Without `volatile`, GCC 12 at -O2 leaves out the rounding when it does an x and a y together.
double wire_narrow(double value) {
    volatile float narrow = (float)value;
    return narrow;
}
