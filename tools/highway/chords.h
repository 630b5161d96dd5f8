// The road as the simulator has it: straight chords between waypoints. It shares nothing with the
// planner's road, so that a bug in one cannot hide in the other.
#pragma once

#include "messages.h"
#include "units.h"

typedef struct {
    Point at, normal;
    double s;
    Point along;   // the unit vector of the chord that starts here
    double length; // of that chord
} Waypoint;

typedef struct {
    bool closed;
    int count;
    double length;
    Waypoint *waypoints;
} Chords;

typedef struct {
    double s, d;
    int nearest; // waypoint
} Place;

// Leaves out waypoints that are nearer than `least_spacing` to the one before.
void chords_init(Chords *chords, const Map *map, double least_spacing);
void chords_free(Chords *chords);

// Wraps on a loop. Gives -1 beyond the ends of an open road.
int chords_index(const Chords *chords, int index);

Place chords_locate(const Chords *chords, Point point);

// The same for a point that was last near that waypoint.
Place chords_follow(const Chords *chords, Point point, int nearest);

// The index of the chord that holds s.
int chords_find(const Chords *chords, double s);

// Blends the waypoints' normals, so that it has no jumps.
Point chords_point(const Chords *chords, double s, double d);

// The unit vector along the road, which blends the normals likewise.
Point chords_direction(const Chords *chords, double s);

// The shorter way from one s to another; negative if `to` is behind.
double chords_ahead(const Chords *chords, double from, double to);

// The s of the middle of the tightest bend.
double chords_tightest_bend(const Chords *chords);
