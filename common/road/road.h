// The planner's road: a smooth line that stays close to the chords between the map's waypoints,
// which are what the simulator's judge measures from.
//
// s runs along it and matches the simulator's s to about a metre; d is the distance to its right.
// On a loop any s is valid and wraps. An open road carries straight on past both ends.
#pragma once

#include "messages.h"
#include "units.h"

#define ROAD_MIN_LENGTH 100.0
#define ROAD_MAX_LENGTH 200000.0

typedef struct Road Road;

typedef struct {
    double s, d;
} Frenet;

// The road's shape at one s.
typedef struct {
    double curvature;      // positive to the left
    double curvature_rate; // by s
    double stretch;        // metres for each unit of s, at d = 0
    double chord_d;        // where the chords lie; the judge's d is ours less this
    double top_speed;      // from which every bend, zone and end ahead can be met in comfort
} Shape;

// A bend that cannot be driven.
typedef struct {
    double s;
    Point at;
    double curvature;
    bool crowded; // the lanes do not fit inside it; otherwise it is a corner too sharp to round
} RoadFault;

Road *road_new(const Map *map, const Settings *settings, Error *error);
void road_destroy(Road *road);

// Lowers the top speed between the two, and on the way there.
void road_limit_speed(Road *road, double from, double to, double speed);

// Whether road_new refuses this map for a bend, and which.
bool road_find_fault(const Map *map, const Settings *settings, RoadFault *fault);

double road_length(const Road *road);
bool road_closed(const Road *road);
double road_wrap(const Road *road, double s);

// The shorter way from one s to another; negative if `to` is behind.
double road_ahead(const Road *road, double from, double to);

Point road_point(const Road *road, Frenet place);

// The unit vector along the road.
Point road_direction(const Road *road, double s);

Shape road_shape(const Road *road, double s);

// d as the simulator's judge measures it.
double road_judged_d(const Road *road, Frenet place);

// Metres driven for each unit of s, at a constant d.
static inline double shape_scale(const Shape *shape, double d) {
    return shape->stretch * greater(1 + shape->curvature * d, 0.1);
}

// The speed for this spot alone, in whichever lane takes it most tightly.
double shape_bend_speed(const Shape *shape, const Settings *settings);

// Searches the whole road.
Frenet road_locate(const Road *road, Point point);

// Finds the point's place on the stretch round s, where a road passes itself.
Frenet road_locate_near(const Road *road, Point point, double s);

// The largest x or y on the road, without its sign.
double road_extent(const Road *road);
