#include "footprint.h"

Point footprint_corner(const Footprint *box, int corner) {
    double ahead = corner & 1 ? box->outline.front : -box->outline.back;
    double left = corner & 2 ? box->outline.side : -box->outline.side;
    return (Point){box->at.x + ahead * box->facing.x - left * box->facing.y,
                   box->at.y + ahead * box->facing.y + left * box->facing.x};
}

Point footprint_normal(const Footprint *box, Face face) {
    Point ahead = box->facing;
    const Point normals[FACES] = {
        ahead, {-ahead.x, -ahead.y}, {-ahead.y, ahead.x}, {ahead.y, -ahead.x}};
    return normals[face];
}

static void point_clearances(const Footprint *box, Point point, double clearances[FACES]) {
    Point offset = {point.x - box->at.x, point.y - box->at.y};
    double ahead = offset.x * box->facing.x + offset.y * box->facing.y;
    double left = offset.y * box->facing.x - offset.x * box->facing.y;
    clearances[FACE_FRONT] = ahead - box->outline.front;
    clearances[FACE_BACK] = -ahead - box->outline.back;
    clearances[FACE_LEFT] = left - box->outline.side;
    clearances[FACE_RIGHT] = -left - box->outline.side;
}

void footprint_clearances(const Footprint *box, const Footprint *other, double clearances[FACES]) {
    point_clearances(box, footprint_corner(other, 0), clearances);
    for (int corner = 1; corner < CORNERS; corner++) {
        double its[FACES];
        point_clearances(box, footprint_corner(other, corner), its);
        for (Face face = 0; face < FACES; face++) {
            clearances[face] = lesser(clearances[face], its[face]);
        }
    }
}

static bool beyond_a_face(const Footprint *box, const Footprint *other) {
    double by[FACES];
    footprint_clearances(box, other, by);
    return by[FACE_FRONT] > 0 || by[FACE_BACK] > 0 || by[FACE_LEFT] > 0 || by[FACE_RIGHT] > 0;
}

bool footprints_touch(const Footprint *a, const Footprint *b) {
    double reach = footprint_reach(a) + footprint_reach(b);
    return fabs(a->at.x - b->at.x) < reach && fabs(a->at.y - b->at.y) < reach &&
           !beyond_a_face(a, b) && !beyond_a_face(b, a);
}

static double squared_distance_to_corners(const Footprint *box, const Footprint *other) {
    double least = INFINITY;
    for (int corner = 0; corner < CORNERS; corner++) {
        double by[FACES];
        point_clearances(box, footprint_corner(other, corner), by);
        least = lesser(least, square(greater(greater(by[FACE_FRONT], by[FACE_BACK]), 0)) +
                                  square(greater(greater(by[FACE_LEFT], by[FACE_RIGHT]), 0)));
    }
    return least;
}

double footprints_distance(const Footprint *a, const Footprint *b) {
    return footprints_touch(a, b)
               ? 0
               : sqrt(lesser(squared_distance_to_corners(a, b), squared_distance_to_corners(b, a)));
}
