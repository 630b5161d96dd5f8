// What the fuzz targets share.
#pragma once

#include <assert.h>
#include <stdint.h>

#include "stagehand.h"
#include "text_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// Gives the bytes to `parse` as a file's reader would.
static inline int fuzz_text_file(const uint8_t *data, size_t size, void (*parse)(char *text)) {
    Buffer text = {0};
    Error error;
    if (text_file_decode((Slice){(const char *)data, size}, &text, &error)) {
        parse(text.bytes);
    }
    buffer_free(&text);
    return 0;
}
