// Keeps the whole last path, and extends it along a cubic spline through its last two points and
// a few anchors on the target lane's centre.
#include "path_extension.h"

enum { PATH_POINTS = 50, USUAL_ANCHORS = 3, MOST_ANCHORS = 6, MOST_KNOTS = MOST_ANCHORS + 2 };
static const double USUAL_SPACING = 30;
static const double SPEED_UP = 5;
static const double SLOW_DOWN = 7;

// In the car's frame: x along its heading at the path's end, and y to the left.
typedef struct {
    int count;
    Point knots[MOST_KNOTS];
    double bends[MOST_KNOTS]; // the second derivative at each
} Spline;

// A natural spline, by the tridiagonal algorithm.
static void fit(Spline *spline) {
    const Point *k = spline->knots;
    double upper[MOST_KNOTS] = {0};
    for (int i = 1; i + 1 < spline->count; i++) {
        double before = k[i].x - k[i - 1].x;
        double after = k[i + 1].x - k[i].x;
        double turn = 6 * ((k[i + 1].y - k[i].y) / after - (k[i].y - k[i - 1].y) / before);
        double pivot = 2 * (before + after) - before * upper[i - 1];
        upper[i] = after / pivot;
        spline->bends[i] = (turn - before * spline->bends[i - 1]) / pivot;
    }
    for (int i = spline->count - 2; i > 0; i--) {
        spline->bends[i] -= upper[i] * spline->bends[i + 1];
    }
}

static Point spline_at(const Spline *spline, double x) {
    int i = 1;
    while (i + 2 < spline->count && x > spline->knots[i + 1].x) {
        i++;
    }
    const Point *k = &spline->knots[i];
    double width = k[1].x - k[0].x;
    double b = (x - k[0].x) / width;
    double a = 1 - b;
    double bulge = (a * a * a - a) * spline->bends[i] + (b * b * b - b) * spline->bends[i + 1];
    return (Point){x, a * k[0].y + b * k[1].y + bulge * width * width / 6};
}

static Spline through_anchors(const Extension *end, Point origin, Point heading, double last_step) {
    const Option *option = &end->option;
    int anchors = option->anchors > 0 ? clamp_int(option->anchors, 1, MOST_ANCHORS) : USUAL_ANCHORS;
    double spacing =
        option->anchor_spacing > 0 ? clamp(option->anchor_spacing, 5, 100) : USUAL_SPACING;
    Spline spline = {2, {{-last_step, 0}, {0, 0}}};
    for (int i = 1; i <= anchors; i++) {
        Point at =
            road_point(end->inputs->world->road, (Frenet){end->s + i * spacing, end->target_d});
        Point knot = {(at.x - origin.x) * heading.x + (at.y - origin.y) * heading.y,
                      (at.y - origin.y) * heading.x - (at.x - origin.x) * heading.y};
        // Round a tight bend the far anchors turn back, which a function of x cannot follow.
        if (i == 1 || knot.x > spline.knots[spline.count - 1].x + spacing / 2) {
            spline.knots[spline.count++] = (Point){greater(knot.x, 1), knot.y};
        }
    }
    fit(&spline);
    return spline;
}

void plan_spline(const Inputs *inputs, Path *out) {
    const double standing = 1e-3;
    Extension end = extension_begin(inputs, out);
    Point origin = path_point(out, out->count - 1);
    Point before = path_point(out, out->count - 2);
    double step = point_distance(before, origin);
    Point heading = step > standing
                        ? (Point){(origin.x - before.x) / step, (origin.y - before.y) / step}
                        : road_direction(inputs->world->road, end.s);
    Spline spline = through_anchors(&end, origin, heading, greater(step, standing));

    double speed = step / TICK;
    Point at = {0, 0};
    while (out->count < extension_least_points(inputs, PATH_POINTS)) {
        speed = clamp(end.target_speed, speed - SLOW_DOWN * TICK, speed + SPEED_UP * TICK);
        // A first try shows how much longer the curve is than x.
        double tried = point_distance(at, spline_at(&spline, at.x + speed * TICK));
        at = spline_at(&spline, at.x + square(speed * TICK) / greater(tried, 1e-12));
        path_add(out, (Point){origin.x + at.x * heading.x - at.y * heading.y,
                              origin.y + at.x * heading.y + at.y * heading.x});
    }
}
