// The combinations of the values that --vary lists.
#pragma once

#include "arg_list.h"
#include "course.h"

enum { MOST_VARIED = 8 };

// Starts as {0}.
typedef struct {
    int axis_count;
    ArgList axes[MOST_VARIED]; // each holds its choices, as NAME.KEY=VALUE
    int count;                 // of combinations; 1 if nothing is varied
} Variations;

// Refuses to vary what a flag among the options would win over.
bool variations_read(const CourseOptions *course, const SetupOptions *setup, Variations *variations,
                     Error *error);

// The last list varies fastest.
void variations_choose(const Variations *variations, int combination, FlagList *changes);

void variations_free(Variations *variations);
