#include "shard_file.h"

#include <errno.h>
#include <unistd.h>

#include "arg_list.h"
#include "json.h"

enum { SHARD_FORMAT = 1, LONGEST_LINE = 1 << 18 };

static const Field HEADER_FIELDS[] = {
    {ONE(ShardHeader, format, FIELD_INT)},
    {ONE(ShardHeader, version, FIELD_TEXT)},
    {ONE(ShardHeader, fingerprint, FIELD_TEXT)},
    {ONE(ShardHeader, shard, FIELD_INT)},
    {ONE(ShardHeader, shards, FIELD_INT)},
    {ONE(ShardHeader, runs, FIELD_INT)},
    {ONE(ShardHeader, command, FIELD_TEXT), .optional = true},
    {ONE(ShardHeader, programs, FIELD_TEXT), .optional = true},
};
static const Schema HEADER = SCHEMA(HEADER_FIELDS);

bool shard_file_init(ShardFile *shards, const char *shard, int runs, Error *error) {
    ShardHeader *header = &shards->header;
    *header = (ShardHeader){SHARD_FORMAT, OVERTAKE_VERSION, .runs = runs};
    text_copy(header->command, sizeof header->command, shards->command);
    shards->done = allocate(runs, sizeof(bool));
    char range[FINGERPRINT_SIZE];
    text_copy(range, sizeof range, shard ? shard : "1/1");
    char *slash = strchr(range, '/');
    if (slash) {
        *slash = '-';
    }
    return (slash && range_parse(range, &header->shard, &header->shards) && header->shard >= 1 &&
            header->shards <= MAX_RUNS) ||
           FAIL(error, "--shard takes I/N with I from 1 to N, such as 2/8, not '%s'", shard);
}

void shard_file_name(const ShardFile *shards, char *name, size_t size) {
    text_format(name, size, "shard-%d-of-%d.jsonl", shards->header.shard, shards->header.shards);
}

int shard_file_wanted(const ShardFile *shards) {
    const ShardHeader *header = &shards->header;
    return (header->runs + header->shards - header->shard) / header->shards;
}

int *shard_file_left(const ShardFile *shards, int *count) {
    const ShardHeader *header = &shards->header;
    int *left = allocate(header->runs, sizeof(int));
    *count = 0;
    for (int index = header->shard - 1; index < header->runs; index += header->shards) {
        if (!shards->done[index]) {
            left[(*count)++] = index;
        }
    }
    return left;
}

static bool write_line(FILE *file, const Schema *schema, const void *record, Error *error) {
    Buffer line = {0};
    json_add_record(&line, schema, record);
    bool ok = fprintf(file, "%s\n", line.bytes) > 0 && fflush(file) == 0;
    buffer_free(&line);
    return ok || FAIL(error, "cannot write the results: %s", strerror(errno));
}

bool shard_file_add(ShardFile *shards, const void *record, Error *error) {
    shards->done[*(const int *)record] = true;
    return !shards->file || write_line(shards->file, shards->schema, record, error);
}

static bool read_header(const ShardFile *shards, FILE *file, ShardHeader *header, Error *error) {
    char line[1024];
    *header = (ShardHeader){0};
    bool ok = fgets(line, sizeof line, file) && json_read(&HEADER, line, header, error);
    if (header->format > SHARD_FORMAT) {
        return FAIL(error, "it is from a newer Overtake (format %d); upgrade", header->format);
    }
    return (ok && text_equal(header->command[0] ? header->command : "bench", shards->command) &&
            header->shard >= 1 && header->shard <= header->shards && header->shards <= MAX_RUNS &&
            header->runs >= 1 && header->runs <= MAX_RUNS) ||
           FAIL(error, "it is not a file of %s results", shards->command);
}

static bool check_same_whole(const ShardFile *shards, const ShardHeader *found, Error *error) {
    const ShardHeader *wanted = &shards->header;
    if (!text_equal(found->version, wanted->version)) {
        return FAIL(error, "it is from version %s of Overtake, not %s", found->version,
                    wanted->version);
    }
    if (!text_equal(found->fingerprint, wanted->fingerprint) || found->runs != wanted->runs) {
        return FAIL(error,
                    "it is from a %s with other settings, map, scenarios, seeds or planners, or "
                    "from before a "
                    "stage was edited",
                    shards->command);
    }
    return found->shards == wanted->shards ||
           FAIL(error, "it is one of %d shards, not of %d", found->shards, wanted->shards);
}

static bool read_record(ShardFile *shards, const ShardHeader *header, const char *line,
                        void *record, Error *error) {
    memcpy(record, shards->blank, shards->size);
    if (!json_read(shards->schema, line, record, error)) {
        return false;
    }
    int index = *(const int *)record;
    if (index < 0 || index >= header->runs || index % header->shards != header->shard - 1) {
        return FAIL(error, "run %d is not of this shard", index);
    }
    shards->done[index] = true;
    shards->take(shards->context, header, record);
    return true;
}

// Stops before a last line that was cut short, and gives the size up to there.
static bool read_records(ShardFile *shards, FILE *file, const ShardHeader *header, long *size,
                         Error *error) {
    char *line = allocate(LONGEST_LINE, 1);
    void *record = allocate(1, shards->size);
    bool ok = true;
    *size = ftell(file);
    for (int number = 2;
         ok && fgets(line, LONGEST_LINE, file) && (strchr(line, '\n') || !feof(file)); number++) {
        ok = read_record(shards, header, line, record, error) || FAIL_IN(error, "line %d", number);
        *size = ftell(file);
    }
    free(record);
    free(line);
    return ok;
}

static bool check_resumable(const ShardFile *shards, const ShardHeader *found, Error *error) {
    const ShardHeader *wanted = &shards->header;
    if (found->shard != wanted->shard) {
        return FAIL(error, "it holds shard %d, not %d", found->shard, wanted->shard);
    }
    return !found->programs[0] || text_equal(found->programs, wanted->programs) ||
           FAIL(error, "its results are stale: since they were saved, Overtake has been rebuilt, "
                       "or a stage's files have been edited");
}

static bool resume(ShardFile *shards, Error *error) {
    // Unlike flock, this lock is not handed on to the workers, which outlive a killed command for a
    // moment. It covers the file from here on, so it is taken at the start.
    FILE *file = shards->file;
    rewind(file);
    if (lockf(fileno(file), F_TLOCK, 0) != 0 && (errno == EAGAIN || errno == EACCES)) {
        return FAIL(error, "another %s is writing it", shards->command);
    }
    if (fseek(file, 0, SEEK_END) != 0 || ftell(file) <= 0) {
        return write_line(file, &HEADER, &shards->header, error);
    }
    rewind(file);
    ShardHeader found;
    long size = 0;
    return read_header(shards, file, &found, error) && check_same_whole(shards, &found, error) &&
           check_resumable(shards, &found, error) &&
           read_records(shards, file, &found, &size, error) &&
           ((ftruncate(fileno(file), size) == 0 && fseek(file, 0, SEEK_END) == 0) ||
            FAIL(error, "%s", strerror(errno)));
}

bool shard_file_open(ShardFile *shards, const char *path, Error *error) {
    shards->file = fopen(path, "a+e");
    if (!shards->file) {
        return FAIL(error, "cannot write %s: %s", path, strerror(errno));
    }
    return resume(shards, error) ||
           FAIL_IN(error, "cannot add to %s (name another --out, or delete it)", path);
}

// `paths` has those that have been merged, by shard.
static bool merge_file(ShardFile *shards, FILE *file, const char *path, const char **paths,
                       Error *error) {
    ShardHeader header;
    if (!read_header(shards, file, &header, error)) {
        return false;
    }
    if (!shards->done) {
        shards->header = header;
        shards->done = allocate(header.runs, sizeof(bool));
    }
    if (!check_same_whole(shards, &header, error)) {
        return FAIL_IN(error, "unlike the first file");
    }
    if (paths[header.shard - 1]) {
        return FAIL(error, "shard %d/%d is repeated: it is also in %s", header.shard, header.shards,
                    paths[header.shard - 1]);
    }
    paths[header.shard - 1] = path;
    long size = 0;
    return read_records(shards, file, &header, &size, error);
}

static bool check_complete(const ShardFile *shards, const char *const *paths, Error *error) {
    int count = shards->header.shards;
    char missing[256] = "";
    for (int shard = 0; shard < count; shard++) {
        if (!paths[shard]) {
            text_append(missing, sizeof missing, " %d/%d", shard + 1, count);
        }
    }
    if (missing[0]) {
        return FAIL(error, "missing shards:%s", missing);
    }
    for (int index = 0; count > 0 && index < shards->header.runs; index++) {
        if (!shards->done[index]) {
            return FAIL(error, "%s: shard %d/%d is unfinished; run its command again to resume",
                        paths[index % count], index % count + 1, count);
        }
    }
    return true;
}

bool shard_files_merge(ShardFile *shards, char *const *paths, int count, Error *error) {
    const char **merged = allocate(MAX_RUNS, sizeof *merged);
    bool ok = count > 0 || FAIL(error, "--merge needs the shards' files");
    for (int i = 0; ok && i < count; i++) {
        FILE *file = fopen(paths[i], "re");
        ok = file ? merge_file(shards, file, paths[i], merged, error)
                  : FAIL(error, "cannot open it: %s", strerror(errno));
        ok = ok || FAIL_IN(error, "%s", paths[i]);
        if (file) {
            fclose(file);
        }
    }
    ok = ok && check_complete(shards, merged, error);
    free(merged);
    return ok;
}

void shard_file_free(ShardFile *shards) {
    if (shards->file) {
        fclose(shards->file);
    }
    free(shards->done);
}
