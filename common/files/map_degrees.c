#include "map_degrees.h"

// WGS 84.
static const double EQUATOR_RADIUS = 6378137;
static const double ECCENTRICITY_SQUARED = 6.69437999014e-3;

static double median(double a, double b, double c) {
    return clamp(a, lesser(b, c), greater(b, c));
}

// A point near the road, even if a row is a stray.
static Point middle_of(const MapTable *table) {
    Point a = table->rows[table->count / 4].at;
    Point b = table->rows[table->count / 2].at;
    Point c = table->rows[table->count * 3 / 4].at;
    return (Point){median(a.x, b.x, c.x), median(a.y, b.y, c.y)};
}

// As metres, all but a few strays would lie within a car's length.
static bool looks_like_degrees(const MapTable *table) {
    const double reach = 2; // about the longest road
    const int most_strays = 3;
    Point middle = middle_of(table);
    int near = 0;
    int far = 0;
    for (int i = 0; i < table->count; i++) {
        Point at = table->rows[i].at;
        bool no_fix = at.x == 0 && at.y == 0;
        double distance = no_fix ? 0 : point_distance(at, middle);
        near += distance > 0 && distance < reach;
        far += distance >= reach;
    }
    double larger = greater(fabs(middle.x), fabs(middle.y));
    return far <= most_strays && near > 3 * far && larger > reach && larger <= 360 &&
           lesser(fabs(middle.x), fabs(middle.y)) <= 90;
}

// On the plane through a meridian: x from the Earth's axis, and y from the equator.
static Point on_meridian(double latitude) {
    double radius = EQUATOR_RADIUS / sqrt(1 - ECCENTRICITY_SQUARED * square(sin(latitude)));
    return (Point){radius * cos(latitude), radius * (1 - ECCENTRICITY_SQUARED) * sin(latitude)};
}

// Onto the plane that touches the Earth at `origin`. 100 km from there, lengths are 0.012% short.
static Point project(Point degrees, Point origin) {
    double longitude = (degrees.x - origin.x) * DEGREE;
    Point at = on_meridian(degrees.y * DEGREE);
    Point base = on_meridian(origin.y * DEGREE);
    double outward = at.x * cos(longitude) - base.x;
    return (Point){at.x * sin(longitude),
                   (at.y - base.y) * cos(origin.y * DEGREE) - outward * sin(origin.y * DEGREE)};
}

bool map_degrees_project(MapTable *table, Error *error) {
    if (!table->degrees) {
        return !looks_like_degrees(table) ||
               FAIL(error,
                    "line %d: %s looks like degrees, not metres; for latitude and longitude, "
                    "name the columns in a header, as `lat,lon` or `lon,lat`",
                    table->rows[table->count / 2].line, table_place(table, table->count / 2).text);
    }
    Point origin = middle_of(table);
    for (int i = 0; i < table->count; i++) {
        MapRow *row = &table->rows[i];
        if (fabs(row->at.y) > 90 || fabs(row->at.x) > 360) {
            return FAIL(error,
                        "line %d: %s is no place in degrees; check the header's order, or name "
                        "the columns x and y if they are metres",
                        row->line, table_place(table, i).text);
        }
        row->at = project(row->at, origin);
    }
    table_warn(table, 0,
               "the degrees of latitude and longitude are projected to metres east and north of "
               "lat %.12g, lon %.12g",
               origin.y, origin.x);
    return true;
}
