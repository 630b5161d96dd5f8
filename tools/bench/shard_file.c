#include "shard_file.h"

#include <errno.h>
#include <unistd.h>

#include "json.h"
#include "run_list.h"

enum { SHARD_FORMAT = 1, LONGEST_LINE = 65536 };

static const Field HEADER_FIELDS[] = {
    {ONE(ShardHeader, format, FIELD_INT)},       {ONE(ShardHeader, version, FIELD_TEXT)},
    {ONE(ShardHeader, fingerprint, FIELD_TEXT)}, {ONE(ShardHeader, shard, FIELD_INT)},
    {ONE(ShardHeader, shards, FIELD_INT)},       {ONE(ShardHeader, runs, FIELD_INT)},
};
static const Schema HEADER = SCHEMA(HEADER_FIELDS);

ShardHeader shard_header(Shard shard, int runs) {
    return (ShardHeader){SHARD_FORMAT, OVERTAKE_VERSION, "", shard.index, shard.count, runs};
}

static bool write_line(FILE *file, const Schema *schema, const void *record, Error *error) {
    Buffer line = {0};
    json_add_record(&line, schema, record);
    bool ok = fprintf(file, "%s\n", line.bytes) > 0 && fflush(file) == 0;
    buffer_free(&line);
    return ok || FAIL(error, "cannot write the results: %s", strerror(errno));
}

bool shard_file_add(FILE *file, const Result *result, Error *error) {
    return write_line(file, &RESULT_SCHEMA, result, error);
}

static bool read_header(FILE *file, ShardHeader *header, Error *error) {
    char line[LONGEST_LINE];
    *header = (ShardHeader){0};
    bool ok = fgets(line, sizeof line, file) && json_read(&HEADER, line, header, error);
    if (header->format > SHARD_FORMAT) {
        return FAIL(error, "it is from a newer Overtake (format %d); upgrade", header->format);
    }
    return (ok && header->shard >= 1 && header->shard <= header->shards &&
            header->shards <= MAX_RUNS && header->runs >= 1 && header->runs <= MAX_RUNS) ||
           FAIL(error, "it is not a file of bench results");
}

static bool check_same_bench(const ShardHeader *found, const ShardHeader *wanted, Error *error) {
    if (!text_equal(found->version, wanted->version)) {
        return FAIL(error, "it is from version %s of Overtake, not %s", found->version,
                    wanted->version);
    }
    if (!text_equal(found->fingerprint, wanted->fingerprint) || found->runs != wanted->runs) {
        return FAIL(error, "it is from a bench with other settings, map, seeds or planners");
    }
    return found->shards == wanted->shards ||
           FAIL(error, "it is one of %d shards, not of %d", found->shards, wanted->shards);
}

// Stops before a last line that was cut short, and gives the size up to there.
static bool read_results(FILE *file, const ShardHeader *header, Results *results, long *size,
                         Error *error) {
    char line[LONGEST_LINE];
    *size = ftell(file);
    for (int number = 2; fgets(line, sizeof line, file); number++) {
        Result result = {0};
        if (!strchr(line, '\n') && feof(file)) {
            break;
        }
        if (!json_read(&RESULT_SCHEMA, line, &result, error)) {
            return FAIL_IN(error, "line %d", number);
        }
        if (result.index < 0 || result.index >= header->runs ||
            result.index % header->shards != header->shard - 1) {
            return FAIL(error, "line %d: run %d is not of this shard", number, result.index);
        }
        if (!result.card.verdict[0]) { // 1.0.0 gave none, and saved only finished runs
            scorecard_conclude(&result.card, NULL);
        }
        results_put(results, &result);
        *size = ftell(file);
    }
    return true;
}

static bool resume(FILE *file, const ShardHeader *header, Results *results, Error *error) {
    // Unlike flock, this lock is not handed on to the workers, which outlive a killed bench for a
    // moment. It covers the file from here on, so it is taken at the start.
    rewind(file);
    if (lockf(fileno(file), F_TLOCK, 0) != 0 && (errno == EAGAIN || errno == EACCES)) {
        return FAIL(error, "another bench is writing it");
    }
    if (fseek(file, 0, SEEK_END) != 0 || ftell(file) <= 0) {
        return write_line(file, &HEADER, header, error);
    }
    rewind(file);
    ShardHeader found;
    long size = 0;
    return read_header(file, &found, error) && check_same_bench(&found, header, error) &&
           (found.shard == header->shard ||
            FAIL(error, "it holds shard %d, not %d", found.shard, header->shard)) &&
           read_results(file, header, results, &size, error) &&
           ((ftruncate(fileno(file), size) == 0 && fseek(file, 0, SEEK_END) == 0) ||
            FAIL(error, "%s", strerror(errno)));
}

FILE *shard_file_open(const char *path, const ShardHeader *header, Results *results, Error *error) {
    FILE *file = fopen(path, "a+e");
    if (!file) {
        error_set(error, "cannot write %s: %s", path, strerror(errno));
    } else if (!resume(file, header, results, error)) {
        error_prefix(error, "cannot add to %s (name another --out, or delete it)", path);
        fclose(file);
        file = NULL;
    }
    return file;
}

typedef struct {
    ShardHeader first;
    const char **paths; // by shard
} Merge;

static bool merge_file(Merge *merge, FILE *file, const char *path, Results *results, Error *error) {
    ShardHeader header;
    if (!read_header(file, &header, error)) {
        return false;
    }
    if (!merge->paths) {
        merge->first = header;
        merge->paths = allocate(header.shards, sizeof *merge->paths);
        results_init(results, header.runs);
    }
    if (!check_same_bench(&header, &merge->first, error)) {
        return FAIL_IN(error, "unlike the first file");
    }
    if (merge->paths[header.shard - 1]) {
        return FAIL(error, "shard %d/%d is repeated: it is also in %s", header.shard, header.shards,
                    merge->paths[header.shard - 1]);
    }
    merge->paths[header.shard - 1] = path;
    long size = 0;
    return read_results(file, &header, results, &size, error);
}

static bool check_complete(const Merge *merge, const Results *results, Error *error) {
    int shards = merge->first.shards;
    char missing[256] = "";
    for (int shard = 0; shard < shards; shard++) {
        if (!merge->paths[shard]) {
            text_append(missing, sizeof missing, " %d/%d", shard + 1, shards);
        }
    }
    if (missing[0]) {
        return FAIL(error, "missing shards:%s", missing);
    }
    for (int index = 0; index < results->count; index++) {
        if (!results->at[index]) {
            return FAIL(error, "%s: shard %d/%d is unfinished; run its command again to resume",
                        merge->paths[index % shards], index % shards + 1, shards);
        }
    }
    return true;
}

bool shard_files_merge(char *const *paths, int count, Results *results, Error *error) {
    Merge merge = {0};
    bool ok = count > 0 || FAIL(error, "--merge needs the shards' files");
    for (int i = 0; ok && i < count; i++) {
        FILE *file = fopen(paths[i], "re");
        ok = file ? merge_file(&merge, file, paths[i], results, error)
                  : FAIL(error, "cannot open it: %s", strerror(errno));
        ok = ok || FAIL_IN(error, "%s", paths[i]);
        if (file) {
            fclose(file);
        }
    }
    ok = ok && merge.paths && check_complete(&merge, results, error);
    results->wanted = ok ? results->count : 0;
    free(merge.paths);
    return ok;
}
