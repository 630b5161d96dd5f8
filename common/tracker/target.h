// One vehicle that the tracker follows: a filter along the road, and another across it.
#pragma once

#include "noise.h"
#include "tracks.h"

enum { ALONG, ACROSS, AXES };

// A row of a frame, and the same in the road's coordinates.
typedef struct {
    const Car *car;
    Estimate seen;
} Detection;

typedef struct {
    Car car;      // as it was last seen
    int spare_id; // for when another has the row's id
    int hits;     // frames in which it was seen
    bool confirmed;
    bool reported;    // which it may have been before that
    int moved_frames; // for which its id has been seen on something new, while it was missing
    double age, unseen;
    double missed;  // `unseen`, as it was in the last frame
    double watched; // the time that the frames of its hits stand for
    double s;       // the filter along the road counts its metres from here
    double scale;   // metres for each unit of s
    Kalman filters[AXES];
    Noise noise[AXES];
    Step steps[AXES];     // its last
    Reading doubts[AXES]; // standard deviations, when it was last seen
    double cruise;
    double in_lane_for; // the time for which it has lain along the road, and kept its d
    bool follows_road;  // as in its estimate
} Target;

Target target_begin(const World *world, const Detection *detection, const Noise pooled[AXES]);

void target_predict(Target *target, const World *world, double dt);

// The lower it is, the likelier that the detection is of this target; INFINITY outside its gate.
double target_distance(const Target *target, const World *world, const Detection *detection);

// What it learns of the noise goes into `pooled` too.
void target_update(Target *target, const World *world, const Detection *detection,
                   Noise pooled[AXES]);

// Whether it is going over the road.
bool target_crosses(const Target *target, const World *world);

// As it is now, which is `sensor_delay` after the frame's rows.
Estimate target_estimate(const Target *target, const World *world);
