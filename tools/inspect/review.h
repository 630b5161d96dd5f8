// Judges a drive from its messages, and picks out its notable moments. It works as well for a
// drive in Udacity's simulator as in ours.
#pragma once

#include "frame_bundle.h"
#include "judge.h"
#include "sightings.h"

typedef struct {
    double time;
    double x, y;          // of our car
    char kind[NAME_SIZE]; // docs/recordings.md lists them
    char text[2 * REASON_SIZE];
} Moment;

extern const Schema MOMENT_SCHEMA;

enum { MOST_NEW_MOMENTS = 28 };

// The judge needs to have seen this many seconds before a moment, to judge it as in the whole
// drive.
#define REVIEW_RUN_UP 6.0

// Starts as {0}; it is large.
typedef struct {
    Highway highway;
    FrameNotes notes;
    Sightings sightings;
    Judge judge;
    int configs;
    Header last;
    double distance;       // over all drives
    double clean_distance; // since the last incident
    int incidents;
    int gaps;     // frames, after the first, to which the car came by a way that is not known
    double accel; // along the path
    bool has_path;
    Path path;
    int asked_lane; // by the last path
    bool unsafe;    // by the shield; in a recording from before it, by the path
    double braking_at, evading_at, falling_back_at; // when each was last seen
    double shielded_at, unsafe_at;                  // and these
    char action[NAME_SIZE];                         // of the last decision that was noted
    double decided_at;                              // when that was last in force
    char strategies[STAGE_COUNT][NAME_SIZE];        // that last drove
    Status status;                                  // the last seen
    int moment_count;                               // new in the last bundle
    Moment moments[MOST_NEW_MOMENTS];
} Review;

void review_add(Review *review, const FrameBundle *bundle);

// Forgets the drive, as after a seek.
void review_free(Review *review);
