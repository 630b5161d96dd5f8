#include "guard.h"

#include "road_rules.h"

// The judge averages over blocks of this many ticks.
enum { BLOCK = 10, LEAST_NEW_POINTS = 3 };
// Lets a stage pass the committed points through float32.
static const double SAME_POINT = 1e-3;

static Point point_of(const Path *path, int i) {
    return (Point){path->x[i], path->y[i]};
}

static bool check_start(const Telemetry *telemetry, const Path *path, Error *error) {
    int least = telemetry->committed + LEAST_NEW_POINTS;
    if (path->count < least) {
        return FAIL(error, "it has %d points, and needs at least %d", path->count, least);
    }
    for (int i = 0; i < telemetry->committed; i++) {
        Point committed = {telemetry->plan.x[i], telemetry->plan.y[i]};
        if (!(point_distance(committed, point_of(path, i)) <= SAME_POINT)) {
            return FAIL(error, "it moves point %d, and the first %d are committed", i,
                        telemetry->committed);
        }
    }
    return true;
}

static bool check_speed(const World *world, const Grace *grace, const Path *path, int first,
                        Error *error) {
    // Any nearer to the limit, and no choice of points on the simulator's grid could keep under it.
    double most = greater((world->cruise + world->settings.speed_limit) / 2, grace->speed);
    for (int i = first; i < path->count; i++) {
        double speed = point_distance(point_of(path, i - 1), point_of(path, i)) / TICK;
        if (!(speed <= most)) {
            return FAIL(error,
                        "it reaches %.2f mph at point %d; the simulator's rounding allows %.2f",
                        speed / MPH, i, most / MPH);
        }
    }
    return true;
}

// The curvature at point i, as the judge works it out.
static double curvature_at(const Path *path, int i, double before, double after) {
    const double reversal = 1e6;
    const double too_short_to_show = 1e-4;
    if (before < too_short_to_show || after < too_short_to_show) {
        return 0;
    }
    Point a = point_of(path, i - 1);
    Point b = point_of(path, i);
    Point c = point_of(path, i + 1);
    if ((b.x - a.x) * (c.x - b.x) + (b.y - a.y) * (c.y - b.y) < 0) {
        return reversal;
    }
    double cross = (b.x - a.x) * (c.y - b.y) - (b.y - a.y) * (c.x - b.x);
    return 2 * fabs(cross) / (before * after * point_distance(a, c));
}

// We cannot know where the judge's blocks begin, so every alignment is tried. Before its first
// step the car is taken to have had that step's speed.
static bool check_acceleration(const Path *path, int first, Error *error) {
    enum { PAST = 2 * BLOCK };
    double distance[PAST + MAX_PATH] = {0}; // running sums
    double turning[PAST + MAX_PATH] = {0};
    double before = point_distance(point_of(path, 0), point_of(path, 1));
    for (int k = 1; k <= PAST; k++) {
        distance[k] = k * before;
    }
    for (int i = 1, k = PAST + 1; i < path->count; i++, k++) {
        double step = point_distance(point_of(path, i - 1), point_of(path, i));
        distance[k] = distance[k - 1] + step;
        turning[k] = turning[k - 1] + (i > 1 ? curvature_at(path, i - 1, before, step) : 0);
        before = step;

        double span = BLOCK * TICK;
        double speed = (distance[k] - distance[k - BLOCK]) / span;
        double earlier = (distance[k - BLOCK] - distance[k - PAST]) / span;
        double across = square(speed) * (turning[k] - turning[k - (BLOCK - 2)]) / (BLOCK - 2);
        double total = sqrt(square((speed - earlier) / span) + square(across));
        if (i >= first && !(total < ACCEL_LIMIT)) {
            return FAIL(error, "it reaches %.1f m/s^2 at point %d", total, i);
        }
    }
    return true;
}

static bool check_course(const World *world, const Telemetry *telemetry, const Grace *grace,
                         const Path *path, Error *error) {
    const double backward = -0.05;
    Frenet place = {telemetry->start.s, telemetry->start.d};
    bool began_off = world_off_road(world, road_judged_d(world->road, place), LINE_MARGIN);
    int last = telemetry->committed - 1;
    while (last < path->count - 1) {
        int next = last + BLOCK < path->count ? last + BLOCK : path->count - 1;
        double s = place.s;
        double step = point_distance(point_of(path, last), point_of(path, next));
        place = road_locate_near(world->road, point_of(path, next), s + step);
        if (road_ahead(world->road, s, place.s) < backward) {
            return FAIL(error, "it goes backwards by point %d", next);
        }
        if (!grace->astray && !began_off &&
            world_off_road(world, road_judged_d(world->road, place), LINE_MARGIN)) {
            return FAIL(error, "it leaves the road by point %d", next);
        }
        last = next;
    }
    return true;
}

bool guard_check(const World *world, const Telemetry *telemetry, const Grace *grace,
                 const Path *path, Error *error) {
    return (check_start(telemetry, path, error) &&
            check_speed(world, grace, path, telemetry->committed, error) &&
            check_acceleration(path, telemetry->committed, error) &&
            check_course(world, telemetry, grace, path, error) &&
            road_rules_check(world, telemetry, path, error)) ||
           FAIL_IN(error, "bad path");
}
