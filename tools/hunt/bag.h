// A hunt's findings, grouped by their kind.
#pragma once

#include "finding.h"

typedef struct {
    int episodes; // that showed this kind
    int index;    // of the one that stands for them all
    Finding finding;
    char file[COMMAND_SIZE]; // once it is written
} Catch;

// Starts as {0}.
typedef struct {
    int count;
    Catch *at;
} Bag;

// The episode with the least breach, and then the first, stands for its kind. So neither the order
// in which they come nor the sharding matters.
void bag_add(Bag *bag, const Outcome *outcome);

// Puts collisions before stalls, and the least breach first.
void bag_sort(Bag *bag);

// Writes each as a scenario file. It changes no file that is there already.
bool bag_write(Bag *bag, const char *folder, Error *error);

// `stopped` is why the hunt ended early, or NULL.
void bag_print(const Bag *bag, int episodes, const char *stopped);
void bag_print_json(const Bag *bag, int episodes, const char *stopped);
