// Fits the smoothest curve that stays near a polyline.
#pragma once

#include "error.h"
#include "units.h"

// Gives `smooth` the points that minimise squared third differences plus squared distance from
// `rough`, whose points are evenly spaced. Wiggles shorter than about 2 pi `scale` points go.
// Wherever that would stray more than `tolerance` sideways, the fit is pulled closer.
bool smoother_fit(const Point *rough, Point *smooth, int count, double scale, double tolerance,
                  Error *error);

// How far rough[i] lies to the right of the curve through `smooth`. Not for the two end points.
double smoother_offset(const Point *rough, const Point *smooth, int i);
