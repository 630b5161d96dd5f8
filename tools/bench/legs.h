// The courses of a bench: laps, or each scenario in each place with each variation.
#pragma once

#include "result.h"

typedef struct {
    char name[COURSE_NAME_SIZE];
    char *scenario;    // as the user named it, or NULL
    const char *place; // or NULL
    int variation;
    bool has_setup; // of its own
    bool optional;  // `all` brought it in, and it is to be left out if it does not suit
} Leg;

// Starts as {0}.
typedef struct {
    int count;
    Leg *at;
    Variations variations;
} Legs;

// The options' scenario and place may be lists, or "all". `loop` says whether the map is one.
bool legs_list(const CourseOptions *options, const SetupOptions *setup, bool loop, Legs *legs,
               Error *error);

// The options for that one course.
CourseOptions legs_options(const Legs *legs, const Leg *leg, const CourseOptions *options);

void legs_remove(Legs *legs, int index);
void legs_free(Legs *legs);
