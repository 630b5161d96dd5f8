#include "road.h"

#include "road_spline.h"

// The sideways jerk that the road alone may cause, which leaves room to steer and brake.
static const double BEND_JERK = 4.5;

enum { SEARCH_STRIDE = 10 }; // in knots; well under the tightest bend's radius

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
    double index =
        clamp(road_wrap(road, s) * road->per_spacing + PAD, 2, road->spans + 2 * PAD - 3);
    int span = (int)index;
    *share = index - span;
    return span - PAD;
}

static inline Sample sample(const Road *road, double s) {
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
    for (int round = 0; round < 20; round++) { // Newton's method, usually two rounds
        Sample centre = sample(road, s);
        Point offset = {point.x - centre.at.x, point.y - centre.at.y};
        double stretch_squared = square(centre.first.x) + square(centre.first.y);
        d = (offset.x * centre.first.y - offset.y * centre.first.x) / sqrt(stretch_squared);
        double slope = stretch_squared - offset.x * centre.second.x - offset.y * centre.second.y;
        double step = (offset.x * centre.first.x + offset.y * centre.first.y) / greater(slope, 0.2);
        s += clamp(step, -longest_step, longest_step);
        if (fabs(step) < 1e-4) { // what is left is about the square of this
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

double shape_bend_speed(const Shape *shape, const Settings *settings) {
    double inner = lesser(1, 1 + shape->curvature * lane_centre(settings, settings->lanes - 1));
    double by_accel = sqrt(settings->bend_accel / greater(fabs(shape->curvature), 1e-9) * inner);
    double by_jerk = cbrt(BEND_JERK / greater(fabs(shape->curvature_rate), 1e-12)) * inner;
    return lesser(lesser(by_accel, by_jerk), 2 * settings->speed_limit);
}
