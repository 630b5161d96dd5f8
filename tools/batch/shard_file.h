// The results of many runs as JSON Lines: a header, then a line for each run as it ends.
#pragma once

#include <stdio.h>

#include "codec.h"

enum { MAX_RUNS = 200000, FINGERPRINT_SIZE = 32 };

// Shard I of N has runs I, I + N, I + 2N and so on, counting from 1.
typedef struct {
    int format;
    char version[FINGERPRINT_SIZE];
    char fingerprint[FINGERPRINT_SIZE]; // differs between runs whose results must not be mixed
    int shard, shards, runs;
    char command[FINGERPRINT_SIZE];  // empty in the bench's files of 1.1.0
    char programs[FINGERPRINT_SIZE]; // differs once a program on this machine has been changed
} ShardHeader;

// The caller fills in the first part, and leaves the rest zero.
typedef struct {
    const char *command;
    const Schema *schema; // of a record, whose first member is its run's index
    size_t size;
    const void *blank; // a copy of this is what each record is read into
    void (*take)(void *context, const ShardHeader *header, void *record);
    void *context;

    ShardHeader header;
    bool *done; // for each run
    FILE *file; // or NULL
} ShardFile;

// `shard` is "I/N", or NULL for all the runs.
bool shard_file_init(ShardFile *shards, const char *shard, int runs, Error *error);

// The file's usual name.
void shard_file_name(const ShardFile *shards, char *name, size_t size);

// Makes the file, or takes the records that an earlier try at the same shard left in it. Fill in
// the header's fingerprints first.
bool shard_file_open(ShardFile *shards, const char *path, Error *error);

// How many runs the shard has.
int shard_file_wanted(const ShardFile *shards);

// Lists those that are not done, in memory that the caller frees.
int *shard_file_left(const ShardFile *shards, int *count);

// Counts its run as done, and saves it if there is a file.
bool shard_file_add(ShardFile *shards, const void *record, Error *error);

// Takes the records. Fails unless the files are every shard of one whole, each once and complete.
bool shard_files_merge(ShardFile *shards, char *const *paths, int count, Error *error);

void shard_file_free(ShardFile *shards);
