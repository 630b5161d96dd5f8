// The rectangle that a vehicle covers.
#pragma once

#include <stdbool.h>

#include "units.h"

// How far it reaches from its position.
typedef struct {
    double front, back, side;
} Outline;

typedef struct {
    Point at;
    Point facing; // a unit vector
    Outline outline;
} Footprint;

typedef enum { FACE_FRONT, FACE_BACK, FACE_LEFT, FACE_RIGHT, FACES } Face;

enum { CORNERS = 4 };

Point footprint_corner(const Footprint *box, int corner);

// The unit vector out of a face.
Point footprint_normal(const Footprint *box, Face face);

// How far all of `other` lies beyond each face; negative if some of it does not.
void footprint_clearances(const Footprint *box, const Footprint *other, double clearances[FACES]);

bool footprints_touch(const Footprint *a, const Footprint *b);

// Between their nearest points; 0 if they touch.
double footprints_distance(const Footprint *a, const Footprint *b);

// No part of the box is further than this from its position.
static inline double footprint_reach(const Footprint *box) {
    return greater(box->outline.front, box->outline.back) + box->outline.side;
}
