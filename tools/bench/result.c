#include "result.h"

static const Field HISTOGRAM_FIELDS[] = {{LIST(Histogram, counts, FIELD_INT, used)}};
static const Schema HISTOGRAM = SCHEMA(HISTOGRAM_FIELDS);

static const Field PARAMETER_FIELDS[] = {
    {ONE(Parameter, name, FIELD_TEXT)},
    {ONE(Parameter, value, FIELD_TEXT)},
};
const Schema PARAMETER_SCHEMA = SCHEMA(PARAMETER_FIELDS);

static const Field FIELDS[] = {
    {ONE(Result, index, FIELD_INT)},
    {ONE(Result, planner, FIELD_TEXT)},
    {ONE(Result, course, FIELD_TEXT)},
    {ONE(Result, repeat, FIELD_TEXT)},
    {ONE(Result, card, FIELD_RECORD), .record = &SCORECARD_SCHEMA},
    {ONE(Result, rejected_paths, FIELD_INT)},
    {ONE(Result, unplayed_events, FIELD_INT), .optional = true},
    {ONE(Result, cycles, FIELD_RECORD), .record = &HISTOGRAM},
    {LIST(Result, log, FIELD_TEXT, log_count), .sparse = true},
    {LIST(Result, varied, FIELD_RECORD, varied_count), .record = &PARAMETER_SCHEMA, .sparse = true},
    {LIST(Result, drawn, FIELD_RECORD, drawn_count), .record = &PARAMETER_SCHEMA, .sparse = true},
};
const Schema RESULT_SCHEMA = SCHEMA(FIELDS);

void result_keep_log(Result *result, char *text) {
    while (text && *text) {
        if (result->log_count == LOG_LINES) {
            memmove(result->log, result->log + 1, --result->log_count * sizeof result->log[0]);
        }
        char *line = result->log[result->log_count++];
        text_copy(line, LOG_LINE_SIZE, strsep(&text, "\n"));
        text_make_printable(line);
    }
}

void results_init(Results *results, int count) {
    *results = (Results){count, allocate(count, sizeof(Result *))};
}

void results_put(Results *results, const Result *result) {
    size_t size = offsetof(Result, drawn) + result->drawn_count * sizeof(Parameter);
    results->at[result->index] = memcpy(reallocate(results->at[result->index], size), result, size);
}

int results_present(const Results *results) {
    int present = 0;
    for (int i = 0; i < results->count; i++) {
        present += results->at[i] != NULL;
    }
    return present;
}

void results_free(Results *results) {
    for (int i = 0; i < results->count; i++) {
        free(results->at[i]);
    }
    free(results->at);
    *results = (Results){0};
}
