#include "json_schema.h"

static void add_value(Buffer *out, const Field *field) {
    static const char *const types[] = {
        [FIELD_BOOL] = "boolean", [FIELD_INT] = "integer",   [FIELD_INT64] = "integer",
        [FIELD_FLOAT] = "number", [FIELD_DOUBLE] = "number", [FIELD_TEXT] = "string",
        [FIELD_SLICE] = "string",
    };
    if (field->type == FIELD_RECORD) {
        json_schema_add(out, field->record);
    } else {
        buffer_format(out, "{\"type\":\"%s\"}", types[field->type]);
    }
}

void json_schema_add(Buffer *out, const Schema *schema) {
    buffer_add_text(out, "{\"type\":\"object\",\"properties\":{");
    for (int i = 0; i < schema->count; i++) {
        const Field *field = &schema->fields[i];
        bool many = field->shape != SHAPE_ONE;
        buffer_format(out, "%s\"%s\":%s", i ? "," : "", field->key,
                      many ? "{\"type\":\"array\",\"items\":" : "");
        add_value(out, field);
        buffer_add(out, "}", many);
    }
    buffer_add_text(out, "}}");
}
