#include <math.h>

#include "codec_quick.h"
#include "codec_unpack.h"

static bool read_number(const msgpack_object *object, double *number, Error *error) {
    switch (object->type) {
    case MSGPACK_OBJECT_POSITIVE_INTEGER:
        *number = (double)object->via.u64;
        break;
    case MSGPACK_OBJECT_NEGATIVE_INTEGER:
        *number = (double)object->via.i64;
        break;
    case MSGPACK_OBJECT_FLOAT32:
    case MSGPACK_OBJECT_FLOAT64:
        *number = object->via.f64;
        break;
    default:
        return FAIL(error, "not a number");
    }
    return fabs(*number) <= CODEC_LARGEST || FAIL(error, "%g is not a usable number", *number);
}

static bool read_numeric(const msgpack_object *object, FieldType type, void *value, Error *error) {
    double number = 0;
    if (!read_number(object, &number, error)) {
        return false;
    }
    if (type == FIELD_DOUBLE) {
        *(double *)value = number;
    } else if (type == FIELD_FLOAT) {
        *(float *)value = (float)number;
    } else {
        *(int *)value = (int)number;
        return *(int *)value == number || FAIL(error, "%g is not a whole number", number);
    }
    return true;
}

static bool read_int64(const msgpack_object *object, int64_t *value, Error *error) {
    if (object->type != MSGPACK_OBJECT_POSITIVE_INTEGER || object->via.u64 > INT64_MAX) {
        return FAIL(error, "not a whole number from 0 up");
    }
    *value = (int64_t)object->via.u64;
    return true;
}

static bool read_text(const msgpack_object *object, const Field *field, void *value, Error *error) {
    if (object->type != MSGPACK_OBJECT_STR) {
        return FAIL(error, "not text");
    }
    codec_store_text(field, (Slice){object->via.str.ptr, object->via.str.size}, value);
    return true;
}

static bool read_record(const msgpack_object *object, const Schema *schema, char *record,
                        Error *error);

static bool read_value(const msgpack_object *object, const Field *field, void *value,
                       Error *error) {
    switch (field->type) {
    case FIELD_BOOL:
        if (object->type != MSGPACK_OBJECT_BOOLEAN) {
            return FAIL(error, "not true or false");
        }
        *(bool *)value = object->via.boolean;
        return true;
    case FIELD_INT64:
        return read_int64(object, value, error);
    case FIELD_TEXT:
    case FIELD_SLICE:
        return read_text(object, field, value, error);
    case FIELD_RECORD:
        return read_record(object, field->record, value, error);
    default:
        return read_numeric(object, field->type, value, error);
    }
}

static bool read_array(const msgpack_object *object, const Field *field, char *record,
                       Error *error) {
    if (object->type != MSGPACK_OBJECT_ARRAY) {
        return FAIL(error, "not an array");
    }
    int length = (int)object->via.array.size;
    if (length > field->capacity) {
        return FAIL(error, "%d items, over the limit of %d", length, field->capacity);
    }
    int expected = field->capacity;
    if (field->shape != SHAPE_FIXED) {
        int *count = (int *)(record + field->count_offset);
        if (field->shape == SHAPE_LIST) {
            *count = length;
        }
        expected = *count;
    }
    if (length != expected) {
        return FAIL(error, "%d items where %d belong", length, expected);
    }
    for (int i = 0; i < length; i++) {
        void *value = record + field->offset + i * field->size;
        if (!read_value(&object->via.array.ptr[i], field, value, error)) {
            return FAIL_IN(error, "item %d", i);
        }
    }
    return true;
}

// Looks first at position `likely`, where our own encoder puts the key.
static const msgpack_object *find(const msgpack_object_map *map, const char *key, size_t likely) {
    size_t length = strlen(key);
    for (size_t i = 0; i < map->size; i++) {
        const msgpack_object_kv *pair = &map->ptr[(i + likely) % map->size];
        if (pair->key.type == MSGPACK_OBJECT_STR && pair->key.via.str.size == length &&
            memcmp(pair->key.via.str.ptr, key, length) == 0) {
            return pair->val.type == MSGPACK_OBJECT_NIL ? NULL : &pair->val;
        }
    }
    return NULL;
}

static bool read_field(const msgpack_object *object, const Field *field, char *record,
                       Error *error) {
    if (object) {
        return field->shape == SHAPE_ONE ? read_value(object, field, record + field->offset, error)
                                         : read_array(object, field, record, error);
    }
    if (field->kept) {
        return true;
    }
    if (field->shape == SHAPE_LIST) {
        *(int *)(record + field->count_offset) = 0;
    } else {
        size_t elements = field->shape == SHAPE_ONE ? 1 : field->capacity;
        memset(record + field->offset, 0, elements * field->size);
    }
    return field->optional || field->sparse || FAIL(error, "missing");
}

static bool read_record(const msgpack_object *object, const Schema *schema, char *record,
                        Error *error) {
    if (object->type != MSGPACK_OBJECT_MAP) {
        return FAIL(error, "not a map");
    }
    for (int i = 0; i < schema->count; i++) {
        const Field *field = &schema->fields[i];
        const msgpack_object *value = find(&object->via.map, field->key, i);
        const char *alias = !value && schema->alias ? schema->alias(field->key) : NULL;
        if (!read_field(alias ? find(&object->via.map, alias, i) : value, field, record, error)) {
            return FAIL_IN(error, "%s", field->key);
        }
    }
    return true;
}

bool codec_decode_fully(const Schema *schema, Slice bytes, void *record, Error *error) {
    msgpack_unpacked unpacked;
    if (!codec_unpack(bytes, &unpacked, error)) {
        return false;
    }
    bool ok = read_record(&unpacked.data, schema, record, error);
    msgpack_unpacked_destroy(&unpacked);
    return ok;
}

bool codec_decode(const Schema *schema, Slice bytes, void *record, Error *error) {
    return codec_decode_quickly(schema, bytes, record) ||
           codec_decode_fully(schema, bytes, record, error);
}
