#include "result.h"

static const Field HISTOGRAM_FIELDS[] = {{LIST(Histogram, counts, FIELD_INT, used)}};
static const Schema HISTOGRAM = SCHEMA(HISTOGRAM_FIELDS);

static const Field FIELDS[] = {
    {ONE(Result, index, FIELD_INT)},
    {ONE(Result, planner, FIELD_TEXT)},
    {ONE(Result, course, FIELD_TEXT)},
    {ONE(Result, repeat, FIELD_TEXT)},
    {ONE(Result, card, FIELD_RECORD), .record = &SCORECARD_SCHEMA},
    {ONE(Result, rejected_paths, FIELD_INT)},
    {ONE(Result, cycles, FIELD_RECORD), .record = &HISTOGRAM},
};
const Schema RESULT_SCHEMA = SCHEMA(FIELDS);

void results_init(Results *results, int count) {
    *results = (Results){count, allocate(count, sizeof(Result *))};
}

void results_put(Results *results, const Result *result) {
    results->at[result->index] = reallocate(results->at[result->index], sizeof *result);
    *results->at[result->index] = *result;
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
