#include "text_file.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>

#include "units.h"

static bool begins(Slice bytes, const char *mark, size_t size) {
    return bytes.size >= size && memcmp(bytes.bytes, mark, size) == 0;
}

// NULL for UTF-8. Without a byte-order mark, the zeros beside ASCII give wide text away.
static const char *wide_encoding(Slice bytes) {
    if (begins(bytes, "\xff\xfe\0\0", 4) || begins(bytes, "\0\0\xfe\xff", 4)) {
        return "UTF-32";
    }
    if (begins(bytes, "\xff\xfe", 2) || begins(bytes, "\xfe\xff", 2)) {
        return "UTF-16";
    }
    const char *b = bytes.bytes;
    if (bytes.size >= 4 && !b[0] != !b[1] && !b[0] == !b[2] && !b[1] == !b[3]) {
        return b[0] ? "UTF-16LE" : "UTF-16BE";
    }
    return NULL;
}

static bool convert(Slice bytes, const char *encoding, Buffer *out, Error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1) {
        return FAIL(error, "this system cannot read %s; save the file as UTF-8", encoding);
    }
    size_t room = bytes.size * 2;
    char *from = (char *)bytes.bytes;
    char *to = buffer_reserve(out, room);
    bool ok = iconv(converter, &from, &bytes.size, &to, &room) != (size_t)-1;
    out->size = to - out->bytes;
    iconv_close(converter);
    return ok || FAIL(error, "it begins as %s, but is not; save it as UTF-8", encoding);
}

// What word processors and Windows put where plain characters were meant.
static const struct {
    const char *fancy, *plain;
} LOOKALIKES[] = {
    {"\r\r\n", "\n"},      {"\r\n", "\n"},        {"\r", "\n"},           {"\x1a", ""},
    {"\xef\xbb\xbf", ""},  {"\xe2\x80\x8b", ""},  {"\xc2\xa0", " "},      {"\xe2\x80\xaf", " "},
    {"\xe2\x88\x92", "-"}, {"\xe2\x80\x93", "-"}, {"\xe2\x80\x9c", "\""}, {"\xe2\x80\x9d", "\""},
};

static bool make_plain(Slice rest, Buffer *text, Error *error) {
    char *to = buffer_reserve(text, rest.size);
    while (rest.size > 0) {
        unsigned char first = rest.bytes[0];
        if (first == 0) {
            return FAIL(error, "it is not a text file; from a spreadsheet, save it as CSV");
        }
        int i = first >= ' ' && first < 0x80 ? COUNT_OF(LOOKALIKES) : 0;
        while (i < COUNT_OF(LOOKALIKES) &&
               !begins(rest, LOOKALIKES[i].fancy, strlen(LOOKALIKES[i].fancy))) {
            i++;
        }
        size_t used = 1;
        if (i < COUNT_OF(LOOKALIKES)) {
            to = stpcpy(to, LOOKALIKES[i].plain);
            used = strlen(LOOKALIKES[i].fancy);
        } else {
            *to++ = (char)first;
        }
        rest = (Slice){rest.bytes + used, rest.size - used};
    }
    *to = '\0';
    text->size = to - text->bytes;
    return true;
}

// Binary files that people take for a map.
static bool check_not_binary(Slice bytes, Error *error) {
    if (begins(bytes, "\0\0\x27\x0a", 4)) {
        return FAIL(error, "it is not a text file, but a shapefile; convert it with `ogr2ogr -f "
                           "GeoJSON road.geojson FILE`, from GDAL");
    }
    return (!begins(bytes, "PK\3\4", 4) && !begins(bytes, "\x1f\x8b", 2)) ||
           FAIL(error, "it is not a text file, but a compressed one; from a spreadsheet, save it "
                       "as CSV, and unpack an archive such as KMZ");
}

bool text_file_decode(Slice bytes, Buffer *text, Error *error) {
    const char *encoding = wide_encoding(bytes);
    Buffer narrow = {0};
    bool ok = check_not_binary(bytes, error) &&
              (!encoding || convert(bytes, encoding, &narrow, error)) &&
              make_plain(encoding ? buffer_slice(&narrow) : bytes, text, error);
    buffer_free(&narrow);
    return ok;
}

bool text_file_read(const char *path, size_t most_bytes, Buffer *text, Error *error) {
    enum { PIECE = 65536 };
    FILE *file = fopen(path, "rbe");
    if (!file) {
        return FAIL(error, "cannot open it: %s", strerror(errno));
    }
    Buffer bytes = {0};
    size_t got = PIECE;
    while (got == PIECE && bytes.size <= most_bytes) {
        got = fread(buffer_reserve(&bytes, PIECE), 1, PIECE, file);
        bytes.size += got;
    }
    bool ok = (!ferror(file) || FAIL(error, "cannot read it: %s", strerror(errno))) &&
              (bytes.size <= most_bytes ||
               FAIL(error, "it is larger than the limit of %zu MB", most_bytes >> 20)) &&
              text_file_decode(buffer_slice(&bytes), text, error);
    fclose(file);
    buffer_free(&bytes);
    return ok;
}

char *text_next_line(char **rest) {
    return *rest && **rest ? strsep(rest, "\n") : NULL;
}
