#include "smoother.h"

#include <stdlib.h>

enum { BAND = 4, MOST_ROUNDS = 60 };
static const double THIRD_DIFFERENCE[BAND] = {-1, 3, -3, 1};
// A corner too sharp for the tolerance gets rounded anyway, instead of pinned.
static const double MOST_WEIGHT = 3000;

// One equation of a symmetric band system, for both coordinates.
typedef struct {
    double at[BAND]; // the diagonal and the entries to its right
    Point right;
} Row;

// The unknowns are the shifts from `rough`, which keeps large coordinates out of the arithmetic.
static void build(Row *rows, const Point *rough, const double *weights, int count, double scale) {
    double stiffness = square(scale * scale * scale);
    for (int i = 0; i < count; i++) {
        rows[i] = (Row){.at = {weights[i]}};
    }
    for (int i = 0; i + BAND <= count; i++) {
        Point difference = {0};
        for (int a = 1; a < BAND; a++) {
            difference.x += THIRD_DIFFERENCE[a] * (rough[i + a].x - rough[i].x);
            difference.y += THIRD_DIFFERENCE[a] * (rough[i + a].y - rough[i].y);
        }
        for (int a = 0; a < BAND; a++) {
            double factor = stiffness * THIRD_DIFFERENCE[a];
            rows[i + a].right.x -= factor * difference.x;
            rows[i + a].right.y -= factor * difference.y;
            for (int b = a; b < BAND; b++) {
                rows[i + a].at[b - a] += factor * THIRD_DIFFERENCE[b];
            }
        }
    }
}

// Gaussian elimination. It leaves each row's solution in its `right`.
static void solve(Row *rows, int count) {
    for (int i = 0; i < count; i++) {
        for (int a = 1; a < BAND && i + a < count; a++) {
            double factor = rows[i].at[a] / rows[i].at[0];
            for (int b = a; b < BAND; b++) {
                rows[i + a].at[b - a] -= factor * rows[i].at[b];
            }
            rows[i + a].right.x -= factor * rows[i].right.x;
            rows[i + a].right.y -= factor * rows[i].right.y;
        }
    }
    for (int i = count - 1; i >= 0; i--) {
        for (int a = 1; a < BAND && i + a < count; a++) {
            rows[i].right.x -= rows[i].at[a] * rows[i + a].right.x;
            rows[i].right.y -= rows[i].at[a] * rows[i + a].right.y;
        }
        rows[i].right.x /= rows[i].at[0];
        rows[i].right.y /= rows[i].at[0];
    }
}

double smoother_offset(const Point *rough, const Point *smooth, int i) {
    double tx = smooth[i + 1].x - smooth[i - 1].x;
    double ty = smooth[i + 1].y - smooth[i - 1].y;
    double across = (rough[i].x - smooth[i].x) * ty - (rough[i].y - smooth[i].y) * tx;
    return across / greater(sqrt(tx * tx + ty * ty), 1e-9);
}

// Returns whether any point is still too far out.
static bool tighten(const Point *rough, const Point *smooth, double *weights, int count,
                    double tolerance) {
    bool strays = false;
    for (int i = 1; i + 1 < count; i++) {
        // Aiming a little inside the tolerance makes the rounds end.
        double excess = fabs(smoother_offset(rough, smooth, i)) / (0.97 * tolerance);
        if (excess > 1) {
            weights[i] = lesser(weights[i] * excess * excess * excess, MOST_WEIGHT);
            strays |= excess * 0.97 > 1;
        }
    }
    return strays;
}

bool smoother_fit(const Point *rough, Point *smooth, int count, double scale, double tolerance,
                  Error *error) {
    Row *rows = try_allocate(count, sizeof *rows, error);
    double *weights = rows ? try_allocate(count, sizeof *weights, error) : NULL;
    if (!weights) {
        free(rows);
        return false;
    }
    for (int i = 0; i < count; i++) {
        weights[i] = 1;
    }
    for (int pass = 0; pass < MOST_ROUNDS; pass++) {
        build(rows, rough, weights, count, scale);
        solve(rows, count);
        for (int i = 0; i < count; i++) {
            smooth[i] = (Point){rough[i].x + rows[i].right.x, rough[i].y + rows[i].right.y};
        }
        if (!tighten(rough, smooth, weights, count, tolerance)) {
            break;
        }
    }
    free(rows);
    free(weights);
    return true;
}
