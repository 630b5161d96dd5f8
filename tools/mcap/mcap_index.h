// Where a recording's messages are: from its summary, or failing that by walking the file.
#pragma once

#include "mcap_parse.h"

enum { MAX_CHANNELS = 65536 };

// A chunk, or a run of records in a file that has no chunks.
typedef struct {
    uint64_t offset, size;
    uint64_t start, end; // log times
    bool has_config;
} Block;

typedef struct {
    int file;
    const char *name;
    uint64_t size;
    Buffer blocks;                      // of Block, in the file's order
    unsigned char topics[MAX_CHANNELS]; // each channel's TopicId plus 1, or 0
    int version;                        // the highest that the file states
    int flaws;                          // how many have been warned of
} McapIndex;

// `file` and `name` must be set.
bool mcap_index_build(McapIndex *index, Error *error);

void mcap_index_add_channel(McapIndex *index, Parser body);

// Replaces the buffer's contents.
bool mcap_index_read(const McapIndex *index, uint64_t offset, uint64_t size, Buffer *out);

void mcap_index_warn(McapIndex *index, const char *format, ...) PRINTF_LIKE(2);
