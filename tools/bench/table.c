#include "table.h"

const Summary *table_rows(const Buffer *rows, int *count) {
    *count = (int)(rows->size / sizeof(Summary));
    return (const Summary *)rows->bytes;
}

// The end of the group that begins at `first`. A shard has gaps, which belong to any group.
static int group_end(const Results *results, int first, bool by_course) {
    const Result *leader = NULL;
    int end = first;
    for (; end < results->count; end++) {
        const Result *result = results->at[end];
        leader = leader ? leader : result;
        if (result && (!text_equal(result->planner, leader->planner) ||
                       (by_course && !text_equal(result->course, leader->course)))) {
            break;
        }
    }
    return end;
}

int table_planner_end(const Table *table, int first) {
    return group_end(table->results, first, false);
}

// Every planner has the same runs in the same order, but a shard may have none of some.
static int runs_of_a_planner(const Results *results) {
    int end = group_end(results, 0, false);
    while (end > 1 && results->count % end != 0) {
        end--;
    }
    return end;
}

static void pair_up(Table *table) {
    const Results *results = table->results;
    int each = runs_of_a_planner(results);
    for (int i = each; each > 0 && i < results->count; i++) {
        const Result *own = results->at[i];
        Result *other = results->at[i % each];
        bool pairs = own && other && own->card.finished && other->card.finished &&
                     own->card.seed == other->card.seed && text_equal(own->course, other->course);
        table->baseline[i] = pairs ? other : NULL;
    }
}

static void sum_up(const Table *table, bool by_course, Buffer *rows) {
    const Results *results = table->results;
    for (int first = 0, end = 0; first < results->count; first = end) {
        end = group_end(results, first, by_course);
        Summary summary = summary_of(results->at + first, table->baseline + first, end - first);
        summary.cycle_ms = table->timing ? summary.cycle_ms : (Quantiles){0};
        buffer_add(rows, &summary, summary.runs > 0 ? sizeof summary : 0);
    }
}

Table table_of(const Results *results, bool timing) {
    Table table = {results, allocate(results->count, sizeof(Result *)), .timing = timing};
    pair_up(&table);
    sum_up(&table, true, &table.rows);
    sum_up(&table, false, &table.totals);
    return table;
}

void table_free(Table *table) {
    free(table->baseline);
    buffer_free(&table->rows);
    buffer_free(&table->totals);
}
