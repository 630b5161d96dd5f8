#include "named_file.h"

#include "ini_file.h"
#include "text_file.h"

void named_file_name(const char *path, char name[NAME_SIZE]) {
    const char *slash = strrchr(path, '/');
    path = slash ? slash + 1 : path;
    text_format(name, NAME_SIZE, "%.*s", (int)strcspn(path, "."), path);
    text_make_printable(name);
}

bool named_file_read(const char *kind, const char *name, const Embedded *built_in,
                     size_t most_bytes, Buffer *text, Error *error) {
    enum { MOST = 64 };
    char names[MOST][NAME_SIZE];
    const char *known[MOST];
    int count = 0;
    for (; count < MOST && built_in[count].name; count++) {
        const Embedded *file = &built_in[count];
        named_file_name(file->name, names[count]);
        known[count] = names[count];
        if (text_equal(name, names[count])) {
            return text_file_decode((Slice){file->bytes, file->size}, text, error);
        }
    }
    if (text_file_read(name, most_bytes, text, error)) {
        return true;
    }
    return strpbrk(name, "./") ? FAIL_IN(error, "%s", name)
                               : ini_unknown(kind, name, known, count, error);
}
