#include "road_file.h"

#include <unistd.h>

#include "ini_file.h"
#include "named_file.h"

bool road_file_beside(const char *map, Buffer *path) {
    const char *name = strrchr(map, '/');
    const char *ending = strrchr(name ? name : map, '.');
    buffer_set(path, map, ending ? (size_t)(ending - map) : strlen(map));
    buffer_add_text(path, ROAD_FILE_ENDING);
    return !text_equal(path->bytes, map) && access(path->bytes, F_OK) == 0;
}

bool road_file_read(const char *name, Settings *settings, Layout *layout, Error *error) {
    Buffer text = {0};
    bool ok =
        named_file_read("road", name, EMBEDDED_ROADS, MAX_INI_BYTES, &text, error) &&
        (layout_text_parse(text.bytes, settings, layout, error) || FAIL_IN(error, "%s", name));
    buffer_free(&text);
    return ok;
}
