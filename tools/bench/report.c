#include "report.h"

#include <stdio.h>

#include "bus.h"
#include "json.h"
#include "report_csv.h"
#include "table.h"

static void add_json_rows(Buffer *out, const char *key, const Buffer *rows) {
    int count = 0;
    const Summary *row = table_rows(rows, &count);
    buffer_format(out, ",\"%s\":[", key);
    for (int i = 0; i < count; i++) {
        buffer_add(out, ",", i > 0);
        json_add_record(out, &SUMMARY_SCHEMA, &row[i]);
    }
    buffer_add_text(out, "]");
}

static void print_json(const Table *table, const char *stopped) {
    const Results *results = table->results;
    static const Field fields[] = {
        {ONE(Result, planner, FIELD_TEXT)},
        {ONE(Result, course, FIELD_TEXT)},
        {ONE(Result, repeat, FIELD_TEXT)},
        {ONE(Result, card, FIELD_RECORD), .record = &SCORECARD_SCHEMA},
        {LIST(Result, log, FIELD_TEXT, log_count), .sparse = true},
        {LIST(Result, varied, FIELD_RECORD, varied_count), .record = &PARAMETER_SCHEMA,
         .sparse = true},
        {LIST(Result, drawn, FIELD_RECORD, drawn_count), .record = &PARAMETER_SCHEMA,
         .sparse = true},
    };
    static const Schema failure = SCHEMA(fields);
    Buffer out = {0};
    buffer_add_text(&out, "{\"version\":\"" OVERTAKE_VERSION "\"");
    buffer_format(&out,
                  ",\"finished\":%s,\"runs_not_driven\":%d,\"why\":", stopped ? "false" : "true",
                  results->wanted - results_present(results));
    json_add_text(&out, text_slice(stopped ? stopped : ""));
    add_json_rows(&out, "rows", &table->rows);
    add_json_rows(&out, "totals", &table->totals);
    buffer_add_text(&out, ",\"failures\":[");
    for (int i = 0, listed = 0; i < results->count; i++) {
        if (results->at[i] && !results->at[i]->card.clean) {
            buffer_add(&out, ",", listed++ > 0);
            json_add_record(&out, &failure, results->at[i]);
        }
    }
    printf("%s]}\n", out.bytes);
    buffer_free(&out);
}

bool report_print(const Results *results, const ReportOptions *options, const char *stopped) {
    Table table = table_of(results, !options->no_timing);
    if (options->json) {
        print_json(&table, stopped);
    } else if (options->csv) {
        report_csv_print(results, table.timing);
    } else {
        table_print_text(&table, stopped);
    }
    table_free(&table);
    bool clean = true;
    for (int i = 0; i < results->count; i++) {
        clean &= !results->at[i] || results->at[i]->card.clean;
    }
    return clean;
}
