// A bench's results as JSON Lines: a header, then a line for each run as it ends.
#pragma once

#include <stdio.h>

#include "result.h"

// Shard I of N has runs I, I + N, I + 2N and so on, counting from 1.
typedef struct {
    int index, count;
} Shard;

typedef struct {
    int format;
    char version[NAME_SIZE];
    char fingerprint[NAME_SIZE];
    int shard, shards, runs;
} ShardHeader;

ShardHeader shard_header(Shard shard, int runs);

// Makes the file, or reads the results that an earlier try at the same shard left in it.
FILE *shard_file_open(const char *path, const ShardHeader *header, Results *results, Error *error);

bool shard_file_add(FILE *file, const Result *result, Error *error);

// Fails unless the files are every shard of one bench, each once and each complete.
bool shard_files_merge(char *const *paths, int count, Results *results, Error *error);
