#include "chords.h"

#include <stdlib.h>

void chords_init(Chords *chords, const Map *map, double least_spacing) {
    Waypoint *points = allocate(map->count, sizeof *points);
    int count = 0;
    for (int i = 0; i < map->count; i++) {
        Point at = {map->x[i], map->y[i]};
        bool needed = count == 0 || (i == map->count - 1 && (!map->closed || count < 2));
        if (needed || point_distance(points[count - 1].at, at) >= least_spacing) {
            points[count++] = (Waypoint){at, {map->dx[i], map->dy[i]}};
        }
    }
    *chords = (Chords){map->closed, count, 0, points};
    for (int i = 0; i < count; i++) {
        Waypoint *point = &points[i];
        point->s = chords->length;
        if (i == count - 1 && !map->closed) {
            point->along = point[-1].along;
            break;
        }
        Point next = points[(i + 1) % count].at;
        point->length = greater(point_distance(point->at, next), 1e-9);
        point->along =
            (Point){(next.x - point->at.x) / point->length, (next.y - point->at.y) / point->length};
        chords->length += point->length;
    }
}

void chords_free(Chords *chords) {
    free(chords->waypoints);
    chords->waypoints = NULL;
}

int chords_index(const Chords *chords, int index) {
    if (index >= 0 && index < chords->count) {
        return index;
    }
    return chords->closed ? (index % chords->count + chords->count) % chords->count : -1;
}

static double squared_distance(const Chords *chords, int index, Point point) {
    Point at = chords->waypoints[index].at;
    return square(at.x - point.x) + square(at.y - point.y);
}

static Place measure(const Chords *chords, Point point, int nearest) {
    const Waypoint *near = &chords->waypoints[nearest];
    bool past = (point.y - near->at.y) * near->normal.x > (point.x - near->at.x) * near->normal.y;
    int before = chords_index(chords, nearest - 1);
    const Waypoint *from = past || before < 0 ? near : &chords->waypoints[before];
    Point offset = {point.x - from->at.x, point.y - from->at.y};
    double along = offset.x * from->along.x + offset.y * from->along.y;
    return (Place){from->s + (before < 0 ? along : fabs(along)),
                   offset.x * from->along.y - offset.y * from->along.x, nearest};
}

Place chords_locate(const Chords *chords, Point point) {
    int nearest = 0;
    for (int i = 1; i < chords->count; i++) {
        if (squared_distance(chords, i, point) < squared_distance(chords, nearest, point)) {
            nearest = i;
        }
    }
    return measure(chords, point, nearest);
}

Place chords_follow(const Chords *chords, Point point, int nearest) {
    for (int way = 1; way >= -1; way -= 2) {
        int next = chords_index(chords, nearest + way);
        while (next >= 0 &&
               squared_distance(chords, next, point) < squared_distance(chords, nearest, point)) {
            nearest = next;
            next = chords_index(chords, nearest + way);
        }
    }
    return measure(chords, point, nearest);
}

static double wrap(const Chords *chords, double s) {
    return chords->closed ? s - chords->length * floor(s / chords->length) : s;
}

int chords_find(const Chords *chords, double s) {
    s = wrap(chords, s);
    int low = 0;
    int high = chords->count - (chords->closed ? 1 : 2);
    while (low < high) {
        int middle = (low + high + 1) / 2;
        if (chords->waypoints[middle].s <= s) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    return low;
}

Point chords_point(const Chords *chords, double s, double d) {
    int index = chords_find(chords, s);
    const Waypoint *from = &chords->waypoints[index];
    const Waypoint *to = &chords->waypoints[(index + 1) % chords->count];
    double along = wrap(chords, s) - from->s;
    double share = ramp(along, 0, from->length);
    return (Point){
        from->at.x + from->along.x * along + d * mix(from->normal.x, to->normal.x, share),
        from->at.y + from->along.y * along + d * mix(from->normal.y, to->normal.y, share)};
}

Point chords_direction(const Chords *chords, double s) {
    int index = chords_find(chords, s);
    const Waypoint *from = &chords->waypoints[index];
    const Waypoint *to = &chords->waypoints[(index + 1) % chords->count];
    double share = ramp(wrap(chords, s) - from->s, 0, from->length);
    Point normal = {mix(from->normal.x, to->normal.x, share),
                    mix(from->normal.y, to->normal.y, share)};
    double length = sqrt(square(normal.x) + square(normal.y));
    return length > 0 ? (Point){-normal.y / length, normal.x / length} : from->along;
}

double chords_ahead(const Chords *chords, double from, double to) {
    double ahead = to - from;
    if (chords->closed && fabs(ahead) > chords->length / 2) {
        ahead = wrap(chords, ahead + chords->length / 2) - chords->length / 2;
    }
    return ahead;
}

double chords_tightest_bend(const Chords *chords) {
    const double span = 40;
    const int stride = 5;
    double tightest = 0;
    double deepest = -1;
    for (int s = 0; s < chords->length; s += stride) {
        Point before = chords_point(chords, s - span, 0);
        Point after = chords_point(chords, s + span, 0);
        Point halfway = {(before.x + after.x) / 2, (before.y + after.y) / 2};
        double depth = point_distance(halfway, chords_point(chords, s, 0));
        if (depth > deepest) {
            deepest = depth;
            tightest = s;
        }
    }
    return tightest;
}
