#include "difference.h"

#include "json.h"

enum { MOST_FIELDS = 24, PATH_SIZE = 160, VALUE_SIZE = 140 };

// All differences in one field of one array's items count as one.
typedef struct {
    char field[PATH_SIZE], first[PATH_SIZE];
    char before[VALUE_SIZE], after[VALUE_SIZE];
    int count;
} Finding;

typedef struct {
    int count;
    Finding at[MOST_FIELDS];
} Findings;

static void show(const msgpack_object *value, char text[VALUE_SIZE]) {
    Buffer json = {0};
    if (value->type == MSGPACK_OBJECT_ARRAY) {
        buffer_format(&json, "%u items", value->via.array.size);
    } else {
        json_add_value(&json, value);
    }
    text_copy(text, VALUE_SIZE, json.bytes);
    buffer_free(&json);
}

static void note(Findings *findings, const char *field, const char *path, const msgpack_object *a,
                 const msgpack_object *b) {
    Finding *finding = findings->at;
    while (finding < findings->at + findings->count && !text_equal(finding->field, field)) {
        finding++;
    }
    if (finding < findings->at + MOST_FIELDS && finding->count++ == 0) {
        findings->count++;
        text_copy(finding->field, PATH_SIZE, field);
        text_copy(finding->first, PATH_SIZE, path);
        show(a, finding->before);
        show(b, finding->after);
    }
}

static void compare(Findings *findings, const char *field, const char *path,
                    const msgpack_object *a, const msgpack_object *b);

static void compare_maps(Findings *findings, const char *field, const char *path,
                         const msgpack_object_map *a, const msgpack_object_map *b) {
    for (uint32_t i = 0; i < a->size; i++) {
        const msgpack_object *key = &a->ptr[i].key;
        for (uint32_t k = 0; k < b->size && key->type == MSGPACK_OBJECT_STR; k++) {
            if (msgpack_object_equal(*key, b->ptr[k].key)) {
                char inner_field[PATH_SIZE];
                char inner_path[PATH_SIZE];
                int length = (int)key->via.str.size;
                text_format(inner_field, PATH_SIZE, "%s.%.*s", field, length, key->via.str.ptr);
                text_format(inner_path, PATH_SIZE, "%s.%.*s", path, length, key->via.str.ptr);
                compare(findings, inner_field, inner_path, &a->ptr[i].val, &b->ptr[k].val);
            }
        }
    }
}

static void compare(Findings *findings, const char *field, const char *path,
                    const msgpack_object *a, const msgpack_object *b) {
    if (msgpack_object_equal(*a, *b)) {
        return;
    }
    if (a->type == MSGPACK_OBJECT_MAP && b->type == a->type) {
        compare_maps(findings, field, path, &a->via.map, &b->via.map);
        return;
    }
    bool arrays = a->type == MSGPACK_OBJECT_ARRAY && b->type == a->type;
    if (!arrays || a->via.array.size != b->via.array.size) {
        note(findings, field, path, a, b);
    }
    char inner_field[PATH_SIZE];
    text_format(inner_field, PATH_SIZE, "%s[]", field);
    for (uint32_t i = 0; arrays && i < a->via.array.size && i < b->via.array.size; i++) {
        char inner_path[PATH_SIZE];
        text_format(inner_path, PATH_SIZE, "%s[%u]", path, i);
        compare(findings, inner_field, inner_path, &a->via.array.ptr[i], &b->via.array.ptr[i]);
    }
}

static void find(Findings *findings, const char *name, Slice before, Slice after) {
    msgpack_unpacked a;
    msgpack_unpacked b;
    Error error;
    const msgpack_object nothing = {MSGPACK_OBJECT_NIL};
    bool has_a = codec_unpack(before, &a, &error);
    bool has_b = codec_unpack(after, &b, &error);
    compare(findings, name, name, has_a ? &a.data : &nothing, has_b ? &b.data : &nothing);
    if (has_a) {
        msgpack_unpacked_destroy(&a);
    }
    if (has_b) {
        msgpack_unpacked_destroy(&b);
    }
}

bool difference_describe(const char *name, Slice before, Slice after, Buffer *out) {
    Findings findings = {0};
    find(&findings, name, before, after);
    for (const Finding *finding = findings.at; finding < findings.at + findings.count; finding++) {
        buffer_format(out, "  %s: %s -> %s", finding->first, finding->before, finding->after);
        buffer_format(out, finding->count > 1 ? " (and %d more)\n" : "%.0d\n", finding->count - 1);
    }
    return findings.count > 0;
}
