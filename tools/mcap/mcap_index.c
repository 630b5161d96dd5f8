#include "mcap_index.h"

#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include "bus.h"
#include "log.h"

enum { MOST_WARNINGS = 10, PEEK = 64, MOST_SMALL_RECORD = 1 << 16, RUN_BYTES = 1 << 20 };

void mcap_index_warn(McapIndex *index, const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (++index->flaws <= MOST_WARNINGS) {
        log_line("%s: warning: %s%s", index->name, text,
                 index->flaws == MOST_WARNINGS ? " (no more warnings will be shown)" : "");
    }
}

bool mcap_index_read(const McapIndex *index, uint64_t offset, uint64_t size, Buffer *out) {
    out->size = 0;
    if (offset > index->size || size > index->size - offset || size > MAX_CHUNK_BYTES) {
        return false;
    }
    bool ok = pread(index->file, buffer_reserve(out, size), size, (off_t)offset) == (ssize_t)size;
    out->size = ok ? size : 0;
    return ok;
}

static void read_version(McapIndex *index, Slice map) {
    for (Parser pairs = {map}; pairs.rest.size > 0 && !pairs.overran;) {
        Slice key = parse_sized(&pairs);
        Slice value = parse_sized(&pairs);
        char text[NAME_SIZE];
        double version = 0;
        text_format(text, sizeof text, "%.*s", (int)value.size, value.bytes);
        if (slice_equal(key, text_slice(RECORDING_VERSION_KEY)) && text_to_number(text, &version)) {
            index->version = (int)clamp(version, index->version, INT32_MAX);
        }
    }
}

void mcap_index_add_channel(McapIndex *index, Parser body) {
    uint64_t id = parse_number(&body, 2);
    parse_number(&body, 2); // its schema
    TopicId topic = topic_find(parse_sized(&body));
    bool ours = slice_equal(parse_sized(&body), text_slice("msgpack")) && topic < TOPIC_HELLO;
    read_version(index, parse_sized(&body));
    index->topics[id] = ours && !body.overran ? topic + 1 : 0;
}

static void read_metadata(McapIndex *index, Parser body) {
    if (slice_equal(parse_sized(&body), text_slice(RECORDING_METADATA))) {
        read_version(index, parse_sized(&body));
    }
}

static bool is_config(const McapIndex *index, uint64_t channel) {
    return index->topics[channel] == TOPIC_CONFIG + 1;
}

static void read_chunk_index(McapIndex *index, Parser body) {
    Block block = {0};
    block.start = parse_number(&body, 8);
    block.end = parse_number(&body, 8);
    block.offset = parse_number(&body, 8);
    block.size = parse_number(&body, 8);
    for (Parser channels = {parse_sized(&body)}; channels.rest.size > 0 && !channels.overran;) {
        block.has_config |= is_config(index, parse_number(&channels, 2));
        parse_number(&channels, 8);
    }
    buffer_add(&index->blocks, &block, sizeof block);
}

static void follow_metadata_index(McapIndex *index, Parser body) {
    Buffer bytes = {0};
    uint64_t offset = parse_number(&body, 8);
    uint64_t size = parse_number(&body, 8);
    int opcode = 0;
    if (size < MOST_SMALL_RECORD && mcap_index_read(index, offset, size, &bytes) &&
        parse_record(&(Parser){buffer_slice(&bytes)}, &opcode, &body)) {
        read_metadata(index, body);
    }
    buffer_free(&bytes);
}

// Returns whether it gave any chunks.
static bool read_summary(McapIndex *index, Buffer *bytes) {
    enum { TAIL = MCAP_RECORD_HEAD + MCAP_FOOTER_BODY + MCAP_MAGIC_SIZE, CRC_AND_MAGIC = 12 };
    int opcode = 0;
    Parser body;
    if (!mcap_index_read(index, index->size - TAIL, TAIL, bytes) ||
        !parse_record(&(Parser){buffer_slice(bytes)}, &opcode, &body) || opcode != OP_FOOTER) {
        return false;
    }
    uint64_t start = parse_number(&body, 8);
    parse_number(&body, 8);
    uint64_t crc = parse_number(&body, 4);
    if (start == 0) {
        return false;
    }
    if (!mcap_index_read(index, start, index->size - CRC_AND_MAGIC - start, bytes) ||
        (crc != 0 && crc != crc32(0, (const Bytef *)bytes->bytes, bytes->size))) {
        mcap_index_warn(index, "its index is damaged, so the whole file is searched");
        return false;
    }
    for (Parser records = {buffer_slice(bytes)}; parse_record(&records, &opcode, &body);) {
        if (opcode == OP_CHANNEL) {
            mcap_index_add_channel(index, body);
        } else if (opcode == OP_CHUNK_INDEX) {
            read_chunk_index(index, body);
        } else if (opcode == OP_METADATA_INDEX) {
            follow_metadata_index(index, body);
        }
    }
    return index->blocks.size > 0;
}

// The offset of the next of our chunks after `offset`, known by the name of its compression.
static uint64_t find_chunk(const McapIndex *index, uint64_t offset, Buffer *bytes) {
    static const char mark[] = "\4\0\0\0zstd";
    enum { MARK = sizeof mark - 1, MARK_AT = MCAP_RECORD_HEAD + 28 };
    for (uint64_t from = offset + 1 + MARK_AT; from + MARK <= index->size;) {
        uint64_t size = index->size - from < RUN_BYTES ? index->size - from : RUN_BYTES;
        if (!mcap_index_read(index, from, size, bytes)) {
            break;
        }
        const char *found = memmem(bytes->bytes, size, mark, MARK);
        uint64_t at = from + (found ? (uint64_t)(found - bytes->bytes) : size - MARK);
        if (found && mcap_index_read(index, at - MARK_AT, 1, bytes) && *bytes->bytes == OP_CHUNK) {
            return at - MARK_AT;
        }
        from = at + 1;
    }
    return index->size;
}

static Block *last_block(const McapIndex *index) {
    return index->blocks.size ? (Block *)(index->blocks.bytes + index->blocks.size) - 1 : NULL;
}

static void add_loose_message(McapIndex *index, uint64_t offset, uint64_t size, Parser head) {
    bool config = is_config(index, parse_number(&head, 2));
    parse_number(&head, 4);
    uint64_t time = parse_number(&head, 8);
    Block *run = last_block(index);
    if (run && run->offset + run->size == offset && run->size < RUN_BYTES && !config) {
        run->size += size;
        run->end = time;
    } else {
        buffer_add(&index->blocks, &(Block){offset, size, time, time, config}, sizeof(Block));
    }
}

// `head` is the first bytes of the record's body.
static void note_record(McapIndex *index, int opcode, uint64_t offset, uint64_t size, Parser head,
                        Buffer *bytes) {
    if (opcode == OP_CHUNK) {
        Block block = {offset, size};
        block.start = parse_number(&head, 8);
        block.end = parse_number(&head, 8);
        buffer_add(&index->blocks, &block, sizeof block);
    } else if (opcode == OP_MESSAGE) {
        add_loose_message(index, offset, size, head);
    } else if (opcode == OP_MESSAGE_INDEX && last_block(index)) {
        last_block(index)->has_config |= is_config(index, parse_number(&head, 2));
    } else if ((opcode == OP_CHANNEL || opcode == OP_METADATA) && size < MOST_SMALL_RECORD &&
               mcap_index_read(index, offset + MCAP_RECORD_HEAD, size - MCAP_RECORD_HEAD, bytes)) {
        (opcode == OP_CHANNEL ? mcap_index_add_channel
                              : read_metadata)(index, (Parser){buffer_slice(bytes)});
    }
}

static void walk(McapIndex *index, Buffer *bytes) {
    uint64_t offset = MCAP_MAGIC_SIZE;
    uint64_t previous = offset;
    while (offset < index->size) {
        uint64_t left = index->size - offset;
        mcap_index_read(index, offset, left < PEEK ? left : PEEK, bytes);
        Parser head = {buffer_slice(bytes)};
        int opcode = (int)parse_number(&head, 1);
        uint64_t length = parse_number(&head, 8);
        if (head.overran || opcode < OP_HEADER || opcode > OP_DATA_END ||
            length > left - MCAP_RECORD_HEAD) {
            // It may be the last record's length that was wrong.
            uint64_t next = find_chunk(index, previous, bytes);
            next = next == offset ? find_chunk(index, offset, bytes) : next;
            if (next < index->size) {
                mcap_index_warn(index, "damage at byte %llu was skipped",
                                (unsigned long long)offset);
            }
            previous = offset = next;
        } else if (opcode == OP_FOOTER && left == MCAP_RECORD_HEAD + length + MCAP_MAGIC_SIZE) {
            return;
        } else {
            note_record(index, opcode, offset, MCAP_RECORD_HEAD + length, head, bytes);
            previous = offset;
            offset += MCAP_RECORD_HEAD + length;
        }
    }
    mcap_index_warn(index,
                    "it is cut short or was never closed, so its last second may be missing");
}

bool mcap_index_build(McapIndex *index, Error *error) {
    struct stat facts;
    index->size = fstat(index->file, &facts) == 0 ? facts.st_size : 0;
    Buffer bytes = {0};
    if (!read_summary(index, &bytes)) {
        walk(index, &bytes);
    }
    buffer_free(&bytes);
    return index->version <= RECORDING_VERSION ||
           FAIL(error,
                "it has format version %d, and this Overtake reads up to %d; upgrade Overtake",
                index->version, RECORDING_VERSION);
}
