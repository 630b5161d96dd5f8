// Turns structs into msgpack maps and back, driven by one table of fields for each struct.
#pragma once

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

enum { CODEC_MAX_DEPTH = 16, CODEC_MAX_VALUES = 400000 };

typedef enum {
    FIELD_BOOL,
    FIELD_INT,
    FIELD_INT64,
    FIELD_FLOAT,
    FIELD_DOUBLE,
    FIELD_TEXT,  // a char array; longer text is cut
    FIELD_SLICE, // text of any length, left where it is in the encoded message
    FIELD_RECORD,
} FieldType;

typedef enum {
    SHAPE_ONE,
    SHAPE_FIXED,    // an array that is always full
    SHAPE_LIST,     // an array whose length is in an int
    SHAPE_PARALLEL, // a list as long as the one before it
} FieldShape;

typedef struct {
    const char *bytes;
    size_t size;
} Slice;

typedef struct Schema Schema;

typedef struct {
    const char *key;
    FieldType type;
    size_t offset;
    size_t size; // of one element
    FieldShape shape;
    int capacity;
    size_t count_offset;
    const Schema *record;
    bool optional; // reads as zero when absent
    bool kept;     // is left as it was when absent
    bool
        sparse; // is optional, and is not sent while it is a double or float of 0, or an empty list
} Field;

struct Schema {
    const Field *fields;
    int count;
    // Gives a key's other name, or NULL. Such a field is sent under both, and read under either.
    const char *(*alias)(const char *key);
};

// The rows of a table are written {ONE(Car, x, FIELD_DOUBLE)}, with any further members after.
#define MEMBER(Type, member) (((Type *)0)->member)
#define ONE(Type, member, kind)                                                                    \
    .key = #member, .type = (kind), .offset = offsetof(Type, member),                              \
    .size = sizeof MEMBER(Type, member)
#define MANY(Type, member, kind, how)                                                              \
    .key = #member, .type = (kind), .offset = offsetof(Type, member),                              \
    .size = sizeof MEMBER(Type, member)[0], .shape = (how),                                        \
    .capacity = sizeof MEMBER(Type, member) / sizeof MEMBER(Type, member)[0]
#define FIXED(Type, member, kind) MANY(Type, member, kind, SHAPE_FIXED)
#define LIST(Type, member, kind, length)                                                           \
    MANY(Type, member, kind, SHAPE_LIST), .count_offset = offsetof(Type, length)
#define PARALLEL(Type, member, kind, length)                                                       \
    MANY(Type, member, kind, SHAPE_PARALLEL), .count_offset = offsetof(Type, length)
#define SCHEMA(fields)                                                                             \
    { (fields), sizeof(fields) / sizeof((fields)[0]) }

// Replaces the buffer's contents.
void codec_encode(const Schema *schema, const void *record, Buffer *out);

// Ignores keys that it does not know. Refuses numbers that are not finite or are absurdly large.
// After a failure the record holds nothing usable.
bool codec_decode(const Schema *schema, Slice bytes, void *record, Error *error);

static inline Slice buffer_slice(const Buffer *buffer) {
    return (Slice){buffer->bytes, buffer->size};
}
