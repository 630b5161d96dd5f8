#include <msgpack.h>

#include "codec.h"

static int write_bytes(void *buffer, const char *bytes, size_t size) {
    buffer_add(buffer, bytes, size);
    return 0;
}

static void pack_text(msgpack_packer *packer, const char *text, size_t size) {
    msgpack_pack_str(packer, size);
    msgpack_pack_str_body(packer, text, size);
}

static void pack_record(msgpack_packer *packer, const Schema *schema, const char *record);

static void pack_value(msgpack_packer *packer, const Field *field, const void *value) {
    switch (field->type) {
    case FIELD_BOOL:
        (*(const bool *)value ? msgpack_pack_true : msgpack_pack_false)(packer);
        break;
    case FIELD_INT:
        msgpack_pack_int(packer, *(const int *)value);
        break;
    case FIELD_INT64:
        msgpack_pack_int64(packer, *(const int64_t *)value);
        break;
    case FIELD_FLOAT:
        msgpack_pack_float(packer, *(const float *)value);
        break;
    case FIELD_DOUBLE:
        msgpack_pack_double(packer, *(const double *)value);
        break;
    case FIELD_TEXT:
        pack_text(packer, value, strlen(value));
        break;
    case FIELD_SLICE:
        pack_text(packer, ((const Slice *)value)->bytes, ((const Slice *)value)->size);
        break;
    case FIELD_RECORD:
        pack_record(packer, field->record, value);
        break;
    }
}

static bool is_left_out(const Field *field, const char *record) {
    if (!field->sparse) {
        return false;
    }
    if (field->shape == SHAPE_LIST) {
        return *(const int *)(record + field->count_offset) == 0;
    }
    const void *value = record + field->offset;
    return field->type == FIELD_FLOAT ? *(const float *)value == 0 : *(const double *)value == 0;
}

static void pack_record(msgpack_packer *packer, const Schema *schema, const char *record) {
    int keys = 0;
    for (int i = 0; i < schema->count; i++) {
        keys += !is_left_out(&schema->fields[i], record);
    }
    msgpack_pack_map(packer, keys);
    for (const Field *field = schema->fields; field < schema->fields + schema->count; field++) {
        if (is_left_out(field, record)) {
            continue;
        }
        pack_text(packer, field->key, strlen(field->key));
        int count = 1;
        if (field->shape != SHAPE_ONE) {
            count = field->shape == SHAPE_FIXED ? field->capacity
                                                : *(const int *)(record + field->count_offset);
            msgpack_pack_array(packer, count);
        }
        for (int i = 0; i < count; i++) {
            pack_value(packer, field, record + field->offset + i * field->size);
        }
    }
}

void codec_encode(const Schema *schema, const void *record, Buffer *out) {
    msgpack_packer packer;
    msgpack_packer_init(&packer, out, write_bytes);
    out->size = 0;
    pack_record(&packer, schema, record);
}
