// What the MCAP writer and reader share. The format is at https://mcap.dev/spec.
#pragma once

#include "messages.h"

#define MCAP_MAGIC "\x89MCAP0\r\n"
// Ours, in a Metadata record of this name and in each channel's metadata.
#define RECORDING_METADATA "overtake"
#define RECORDING_VERSION_KEY "format_version"

enum {
    RECORDING_VERSION = 1,
    MCAP_MAGIC_SIZE = 8,
    MCAP_RECORD_HEAD = 9, // an opcode and a length
    MCAP_FOOTER_BODY = 20,
    MAX_CHUNK_BYTES = 64 << 20,
};

typedef enum {
    OP_HEADER = 1,
    OP_FOOTER,
    OP_SCHEMA,
    OP_CHANNEL,
    OP_MESSAGE,
    OP_CHUNK,
    OP_MESSAGE_INDEX,
    OP_CHUNK_INDEX,
    OP_STATISTICS = 0x0b,
    OP_METADATA,
    OP_METADATA_INDEX,
    OP_SUMMARY_OFFSET,
    OP_DATA_END,
} Opcode;

// One message. Times are nanoseconds since 1970.
typedef struct {
    TopicId topic;
    uint32_t sequence;
    uint64_t log_time;     // runs with the drive, however fast that was simulated
    uint64_t publish_time; // by the clock
    Slice bytes;
} Entry;
