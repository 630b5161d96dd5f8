// Drives a hunt's episodes, and shrinks one finding of each kind.
#pragma once

#include "bag.h"
#include "progress.h"
#include "shard_file.h"
#include "space.h"
#include "trial.h"

typedef struct {
    Space space;
    Quarry quarry;
    char command[COMMAND_SIZE]; // that repeats a finding, but for --scenario
    int jobs;

    ShardFile shards;
    Bag bag;
    int episodes; // that are done
    Progress progress;
} Search;

// The search starts as {0}. This readies `shards` to be begun or merged.
void search_init(Search *search);

// Does what is left of the shard. Stops at the first error or at a signal.
bool search_run(Search *search, Error *error);

void search_free(Search *search);
