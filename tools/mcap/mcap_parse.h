// Reads MCAP's numbers, strings and records from memory, never past the end.
#pragma once

#include "mcap.h"

// Once it has overrun, it gives only zeros and empty slices.
typedef struct {
    Slice rest;
    bool overran;
} Parser;

static inline Slice parse_bytes(Parser *parser, uint64_t size) {
    parser->overran |= size > parser->rest.size;
    if (parser->overran) {
        return (Slice){"", 0};
    }
    Slice bytes = {parser->rest.bytes, size};
    parser->rest = (Slice){parser->rest.bytes + size, parser->rest.size - size};
    return bytes;
}

static inline uint64_t parse_number(Parser *parser, int size) {
    Slice bytes = parse_bytes(parser, size);
    uint64_t value = 0;
    for (size_t i = 0; i < bytes.size; i++) {
        value |= (uint64_t)(unsigned char)bytes.bytes[i] << (8 * i);
    }
    return value;
}

// A string, map or array.
static inline Slice parse_sized(Parser *parser) {
    return parse_bytes(parser, parse_number(parser, 4));
}

static inline bool parse_record(Parser *parser, int *opcode, Parser *body) {
    *opcode = (int)parse_number(parser, 1);
    *body = (Parser){parse_bytes(parser, parse_number(parser, 8))};
    return !parser->overran;
}
