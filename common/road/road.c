#include "road.h"

#include <stdlib.h>

#include "smoother.h"

static const double KNOT_SPACING = 2;
// A longer scale rides more smoothly, but keeps the car off the lanes' centres for longer.
static const double SMOOTHING_SCALE = 14;
// Of a lane's width: what the judge allows, and what is left when cars alongside have had theirs.
static const double JUDGE_SHARE = 0.3;
static const double TOLERANCE_SHARE = 0.18;
// The share of a right-hand bend's radius that the lanes may fill.
static const double MOST_OF_RADIUS = 0.8;
// With less, the smooth line has cut a corner short.
static const double LEAST_STRETCH = 0.8;
// The sideways jerk that the road alone may cause, which leaves room to steer and brake.
static const double BEND_JERK = 4.5;
static const double BEND_BRAKE = 1.2;
// An open road's speed falls to zero this far before its end.
static const double END_ROOM = 15;

enum {
    PAD = 300,          // knots beyond each end, enough for the fit to forget where it began
    SEARCH_STRIDE = 10, // in knots; well under the tightest bend's radius
};

// A uniform cubic B-spline. Both arrays run from index -PAD to spans + PAD.
struct Road {
    bool closed;
    double length, spacing, extent;
    int spans;
    Point *knots;
    Shape *shapes;
};

typedef struct {
    Point at, first, second; // the position and its derivatives by s
} Sample;

double road_length(const Road *road) {
    return road->length;
}

bool road_closed(const Road *road) {
    return road->closed;
}

double road_extent(const Road *road) {
    return road->extent;
}

double road_wrap(const Road *road, double s) {
    if (!road->closed || (s >= 0 && s < road->length)) {
        return s;
    }
    return s - road->length * floor(s / road->length);
}

double road_ahead(const Road *road, double from, double to) {
    double half = road->length / 2;
    return road->closed ? road_wrap(road, to - from + half) - half : to - from;
}

// The span that holds s, and how far along it s is.
static int find_span(const Road *road, double s, double *share) {
    double index = clamp(road_wrap(road, s) / road->spacing + PAD, 2, road->spans + 2 * PAD - 3);
    int span = (int)index;
    *share = index - span;
    return span - PAD;
}

static Sample sample_span(const Road *road, int span, double t) {
    const Point *k = road->knots + span;
    // The cubic's coefficients, from differences so that large coordinates lose nothing.
    Point before = {k[-1].x - k[0].x, k[-1].y - k[0].y};
    Point after = {k[1].x - k[0].x, k[1].y - k[0].y};
    Point b = {(after.x - before.x) / 2, (after.y - before.y) / 2};
    Point c = {(after.x + before.x) / 2, (after.y + before.y) / 2};
    Point e = {(k[2].x - k[0].x - 3 * after.x - before.x) * (1.0 / 6),
               (k[2].y - k[0].y - 3 * after.y - before.y) * (1.0 / 6)};
    double per_s = 1 / road->spacing;
    return (Sample){
        .at = {k[0].x + (c.x * (1.0 / 3) + t * (b.x + t * (c.x + t * e.x))),
               k[0].y + (c.y * (1.0 / 3) + t * (b.y + t * (c.y + t * e.y)))},
        .first = {(b.x + t * (2 * c.x + 3 * t * e.x)) * per_s,
                  (b.y + t * (2 * c.y + 3 * t * e.y)) * per_s},
        .second = {(2 * c.x + 6 * t * e.x) * per_s * per_s,
                   (2 * c.y + 6 * t * e.y) * per_s * per_s},
    };
}

static Sample sample(const Road *road, double s) {
    double share = 0;
    int span = find_span(road, s, &share);
    return sample_span(road, span, share);
}

static Point unit(Point vector) {
    double per_length = 1 / sqrt(square(vector.x) + square(vector.y));
    return (Point){vector.x * per_length, vector.y * per_length};
}

Point road_direction(const Road *road, double s) {
    return unit(sample(road, s).first);
}

Point road_point(const Road *road, Frenet place) {
    Sample centre = sample(road, place.s);
    Point along = unit(centre.first);
    return (Point){centre.at.x + place.d * along.y, centre.at.y - place.d * along.x};
}

Shape road_shape(const Road *road, double s) {
    double share = 0;
    const Shape *a = road->shapes + find_span(road, s, &share);
    return (Shape){
        .curvature = mix(a[0].curvature, a[1].curvature, share),
        .curvature_rate = a[0].curvature_rate,
        .stretch = mix(a[0].stretch, a[1].stretch, share),
        .chord_d = mix(a[0].chord_d, a[1].chord_d, share),
        .top_speed = mix(a[0].top_speed, a[1].top_speed, share),
    };
}

double road_judged_d(const Road *road, Frenet place) {
    return place.d - road_shape(road, place.s).chord_d;
}

Frenet road_locate_near(const Road *road, Point point, double s) {
    const double longest_step = 50;
    double d = 0;
    for (int round = 0; round < 20; round++) { // Newton's method, usually three rounds
        Sample centre = sample(road, s);
        Point offset = {point.x - centre.at.x, point.y - centre.at.y};
        double stretch_squared = square(centre.first.x) + square(centre.first.y);
        d = (offset.x * centre.first.y - offset.y * centre.first.x) / sqrt(stretch_squared);
        double slope = stretch_squared - offset.x * centre.second.x - offset.y * centre.second.y;
        double step = (offset.x * centre.first.x + offset.y * centre.first.y) / greater(slope, 0.2);
        s += clamp(step, -longest_step, longest_step);
        if (fabs(step) < 1e-6) {
            break;
        }
    }
    return (Frenet){road_wrap(road, s), d};
}

Frenet road_locate(const Road *road, Point point) {
    int nearest = 0;
    double least = INFINITY;
    for (int i = 0; i <= road->spans; i += SEARCH_STRIDE) {
        double distance = square(road->knots[i].x - point.x) + square(road->knots[i].y - point.y);
        if (distance < least) {
            least = distance;
            nearest = i;
        }
    }
    return road_locate_near(road, point, nearest * road->spacing);
}

static Point waypoint(const Map *map, int i) {
    return (Point){map->x[i % map->count], map->y[i % map->count]};
}

static int chord_count(const Map *map) {
    return map->closed ? map->count : map->count - 1;
}

static double chord_length(const Map *map, int chord) {
    return point_distance(waypoint(map, chord), waypoint(map, chord + 1));
}

static void repeat_round_the_loop(const Road *road, Point *points) {
    for (int i = 0; i <= PAD; i++) {
        points[road->spans + i] = points[i];
        points[-i] = points[road->spans - i];
    }
}

// Evenly spaced points on the chords.
static void sample_chords(const Road *road, const Map *map, Point *points) {
    int chord = 0;
    double chord_start = 0;
    for (int i = -PAD; i <= road->spans + PAD; i++) {
        double s = i * road->spacing;
        while (chord + 1 < chord_count(map) && s > chord_start + chord_length(map, chord)) {
            chord_start += chord_length(map, chord++);
        }
        double share = (s - chord_start) / chord_length(map, chord);
        Point from = waypoint(map, chord);
        Point to = waypoint(map, chord + 1);
        points[i] = (Point){mix(from.x, to.x, share), mix(from.y, to.y, share)};
    }
    if (road->closed) {
        repeat_round_the_loop(road, points);
    }
}

static void measure_shapes(Road *road, const Point *chords) {
    for (int i = 1 - PAD; i <= road->spans + PAD - 2; i++) {
        Sample at = sample_span(road, i, 0);
        double stretch = greater(sqrt(square(at.first.x) + square(at.first.y)), 1e-6);
        Shape *shape = &road->shapes[i];
        shape->stretch = stretch;
        shape->curvature =
            (at.first.x * at.second.y - at.first.y * at.second.x) / (stretch * stretch * stretch);
        shape->chord_d = smoother_offset(chords, road->knots, i);
        shape[-1].curvature_rate = (shape->curvature - shape[-1].curvature) / road->spacing;
        road->extent = greater(road->extent, greater(fabs(at.at.x), fabs(at.at.y)));
    }
}

double shape_bend_speed(const Shape *shape, const Settings *settings) {
    double inner = lesser(1, 1 + shape->curvature * lane_centre(settings, settings->lanes - 1));
    double by_accel = sqrt(settings->bend_accel / greater(fabs(shape->curvature), 1e-9) * inner);
    double by_jerk = cbrt(BEND_JERK / greater(fabs(shape->curvature_rate), 1e-12)) * inner;
    return lesser(lesser(by_accel, by_jerk), 2 * settings->speed_limit);
}

static void set_top_speeds(Road *road, const Settings *settings) {
    double speed = INFINITY;
    for (int i = road->spans + PAD - 3; i > -PAD; i--) {
        speed = sqrt(square(speed) + 2 * BEND_BRAKE * road->spacing);
        speed = lesser(speed, shape_bend_speed(&road->shapes[i], settings));
        if (!road->closed && i * road->spacing > road->length - END_ROOM) {
            speed = 0;
        }
        road->shapes[i].top_speed = speed;
    }
}

// Finds the worst place, since whatever mends that one may mend the others.
static bool find_fault(const Road *road, const Settings *settings, RoadFault *fault) {
    double width = settings->lanes * settings->lane_width;
    double worst = 1;
    for (int i = 0; i <= road->spans; i++) {
        const Shape *shape = &road->shapes[i];
        double crowding = -shape->curvature * width / MOST_OF_RADIUS;
        double cutting = greater(LEAST_STRETCH / shape->stretch,
                                 fabs(shape->chord_d) / (JUDGE_SHARE * settings->lane_width));
        if (greater(crowding, cutting) > worst) {
            worst = greater(crowding, cutting);
            *fault = (RoadFault){i * road->spacing, road->knots[i], shape->curvature, crowding > 1};
        }
    }
    return worst > 1;
}

static bool measure_length(const Map *map, double *length, Error *error) {
    *length = 0;
    for (int i = 0; i < chord_count(map) && map->count > 1; i++) {
        if (chord_length(map, i) < 1e-3) {
            return FAIL(error, "waypoint %d is where the next one is", i + 1);
        }
        *length += chord_length(map, i);
    }
    if (*length < ROAD_MIN_LENGTH || *length > ROAD_MAX_LENGTH) {
        return FAIL(error,
                    "the road is %.4g m long, and must be from %g to %g m; x and y are metres",
                    *length, ROAD_MIN_LENGTH, ROAD_MAX_LENGTH);
    }
    return true;
}

static Road *fit_road(const Map *map, const Settings *settings, Error *error) {
    double length = 0;
    if (!measure_length(map, &length, error)) {
        return NULL;
    }
    Road *road = allocate(1, sizeof *road);
    road->closed = map->closed;
    road->length = length;
    road->spans = (int)(length / KNOT_SPACING);
    road->spacing = length / road->spans;

    int count = road->spans + 2 * PAD + 1;
    Point *chords = allocate(count, sizeof *chords);
    road->knots = (Point *)allocate(count, sizeof(Point)) + PAD;
    road->shapes = (Shape *)allocate(count, sizeof(Shape)) + PAD;
    sample_chords(road, map, chords + PAD);
    smoother_fit(chords, road->knots - PAD, count, SMOOTHING_SCALE / road->spacing,
                 TOLERANCE_SHARE * settings->lane_width);
    if (road->closed) {
        repeat_round_the_loop(road, road->knots);
    }
    measure_shapes(road, chords + PAD);
    free(chords);
    return road;
}

bool road_find_fault(const Map *map, const Settings *settings, RoadFault *fault) {
    Error error;
    Road *road = fit_road(map, settings, &error);
    bool found = road && find_fault(road, settings, fault);
    road_destroy(road);
    return found;
}

Road *road_new(const Map *map, const Settings *settings, Error *error) {
    Road *road = fit_road(map, settings, error);
    RoadFault fault = {0};
    if (road && find_fault(road, settings, &fault)) {
        error_set(error,
                  "the road turns too sharply to drive at s = %.0f, near (%.1f, %.1f), for %d "
                  "lanes of %g m",
                  fault.s, fault.at.x + map->origin_x, fault.at.y + map->origin_y, settings->lanes,
                  settings->lane_width);
        road_destroy(road);
        return NULL;
    }
    if (road) {
        set_top_speeds(road, settings);
    }
    return road;
}

void road_destroy(Road *road) {
    if (road) {
        free(road->knots - PAD);
        free(road->shapes - PAD);
        free(road);
    }
}
