#include "report.h"

#include <stdio.h>

#include "bus.h"
#include "csv.h"
#include "json.h"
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

static void print_csv_row(const Result *result, bool timing) {
    const Scorecard *card = &result->card;
    csv_print_text(result->planner);
    printf(",");
    csv_print_text(result->course);
    printf(",%d,", card->seed);
    csv_print_text(card->verdict);
    printf(",%d,%d,%d,%.4f,%.2f,%.2f,%.3f,%.3f,%.3f,%d,%d,%d,%d,", card->clean,
           card->incident_count, card->our_incident_count, card->mean_speed_mph, card->distance,
           card->time, card->strict_accel, card->strict_jerk, card->rms_jerk, card->lane_changes,
           card->goals, card->goals_missed, result->rejected_paths);
    if (timing) {
        printf("%.0f", histogram_quantiles(&result->cycles).median * 1000);
    }
    printf(",");
    csv_print_text(result->repeat);
    printf("\n");
}

static void print_csv(const Results *results, bool timing) {
    for (int i = 0; i < results->count; i++) { // the table has no place for why a stage failed
        const Result *result = results->at[i];
        for (int line = 0; result && !result->card.finished && line < result->log_count; line++) {
            fprintf(stderr, "%s\n", result->log[line]);
        }
    }
    puts("planner,course,seed,verdict,clean,incidents,our_incidents,mean_speed_mph,distance,time,"
         "strict_accel,strict_jerk,rms_jerk,lane_changes,goals,goals_missed,rejected_paths,cycle_"
         "us,repeat");
    for (int i = 0; i < results->count; i++) {
        if (results->at[i]) {
            print_csv_row(results->at[i], timing);
        }
    }
}

bool report_print(const Results *results, const ReportOptions *options, const char *stopped) {
    Table table = table_of(results, !options->no_timing);
    if (options->json) {
        print_json(&table, stopped);
    } else if (options->csv) {
        print_csv(results, table.timing);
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
