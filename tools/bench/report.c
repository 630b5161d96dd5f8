#include "report.h"

#include <stdio.h>

#include "bus.h"
#include "json.h"
#include "summary.h"
#include "units.h"

typedef struct {
    Buffer rows;   // of Summary: one for each planner and course
    Buffer totals; // and one for each planner
    int planner_width, course_width;
} Table;

static const Summary *rows_of(const Buffer *rows, int *count) {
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

static void sum_up(const Results *results, bool by_course, const ReportOptions *options,
                   Buffer *rows) {
    int per_planner = group_end(results, 0, false);
    Result **baseline = allocate(results->count, sizeof(Result *));
    for (int i = per_planner; per_planner > 0 && i < results->count; i++) {
        const Result *own = results->at[i];
        Result *other = results->at[i % per_planner];
        bool pairs = own && other && own->card.seed == other->card.seed &&
                     text_equal(own->course, other->course);
        baseline[i] = pairs ? other : NULL;
    }
    for (int first = 0, end = 0; first < results->count; first = end) {
        end = group_end(results, first, by_course);
        Summary summary = summary_of(results->at + first, baseline + first, end - first);
        summary.cycle_ms = options->no_timing ? (Quantiles){0} : summary.cycle_ms;
        buffer_add(rows, &summary, summary.runs > 0 ? sizeof summary : 0);
    }
    free(baseline);
}

static void print_rows(const Table *table, const Buffer *rows) {
    int count = 0;
    const Summary *row = rows_of(rows, &count);
    for (; count > 0; count--, row++) {
        printf("%-*s  %-*s  %4d/%-4d %5d %5d  %5.2f +-%4.2f  ", table->planner_width, row->planner,
               table->course_width, row->course, row->clean, row->runs, row->our_incidents,
               row->incidents - row->our_incidents, row->speed_mph.mean, row->speed_mph.margin);
        if (row->clean > 0) {
            printf("%5.2f +-%4.2f", row->clean_speed_mph.mean, row->clean_speed_mph.margin);
        } else {
            printf("%5s %6s", "-", "-");
        }
        printf("  %5.1f  %6.1f %6.1f %5.2f  %7.1f", row->strict_accel, row->strict_jerk,
               row->median_peak_jerk, row->rms_jerk, row->lane_changes);
        if (row->cycle_ms.max > 0) {
            printf("  %6.0f %6.0f", row->cycle_ms.median * 1000, row->cycle_ms.p99 * 1000);
        }
        printf("\n");
    }
}

static void print_notes(const Summary *total, const Summary *first) {
    const KindCounts *kinds = &total->by_kind;
    printf("%s: %.1f miles", total->planner, total->miles);
    if (total->incidents > 0) {
        printf("; collision %d, speed %d, acceleration %d, jerk %d, lane %d, stalled %d",
               kinds->collision, kinds->speed, kinds->acceleration, kinds->jerk, kinds->lane,
               kinds->stalled);
    }
    if (total->goals > 0) {
        printf("; %d of %d goals reached; %.1f s a run", total->goals - total->goals_missed,
               total->goals, total->seconds);
    }
    if (total->rejected_paths > 0) {
        printf("; the bridge rejected %d paths", total->rejected_paths);
    }
    if (total->sumo_collisions > 0) {
        printf("; SUMO reports %d collisions", total->sumo_collisions);
    }
    if (total->fallback_runs > 0) {
        printf("; our fallback drove most of %d runs", total->fallback_runs);
    }
    if (total->unfinished_runs > 0) {
        printf("; %d unfinished", total->unfinished_runs);
    }
    if (total != first) {
        printf(
            "\n  against %s on the same seeds: %+.2f +-%.2f mph, %+.0f +-%.0f points of clean runs",
            first->planner, total->speed_gain_mph.mean, total->speed_gain_mph.margin,
            100 * total->clean_gain.mean, 100 * total->clean_gain.margin);
    }
    if (total != first && !isnan(total->clean_speed_gain_mph.mean)) {
        printf("\n  on the seeds that both drove clean: %+.2f +-%.2f mph",
               total->clean_speed_gain_mph.mean, total->clean_speed_gain_mph.margin);
    }
    printf("\n");
    shares_print(&total->stages);
}

static void print_failure(const Result *result) {
    const Scorecard *card = &result->card;
    printf("\n%s\n", result->repeat);
    if (card->why[0]) {
        printf("  %s: %s\n", card->verdict, card->why);
    }
    if (card->listed > 0) {
        printf("  ");
        incident_print(&card->incidents[0]);
    }
    if (card->incident_count > 1) {
        printf("  and %d more\n", card->incident_count - 1);
    }
}

static void print_failures(const Results *results) {
    for (int i = 0; i < results->count; i++) {
        const Result *result = results->at[i];
        if (result && !result->card.clean) {
            print_failure(result);
        }
    }
}

static void print_table(Table *table, const Results *results, bool timing) {
    int count = 0;
    const Summary *rows = rows_of(&table->rows, &count);
    table->planner_width = table->course_width = (int)strlen("planner");
    for (int i = 0; i < count; i++) {
        table->planner_width = (int)greater(table->planner_width, (double)strlen(rows[i].planner));
        table->course_width = (int)greater(table->course_width, (double)strlen(rows[i].course));
    }
    printf("%*s              incidents   mean speed    clean runs    peak  strict jerk m/s^3       "
           "lane%s\n",
           table->planner_width + table->course_width + 2, "", timing ? "    cycle us" : "");
    printf("%-*s  %-*s    clean    ours other   mph, 95%%      mph, 95%%     accel   peak median   "
           "RMS  changes%s\n",
           table->planner_width, "planner", table->course_width, "course",
           timing ? "  median    p99" : "");
    print_rows(table, &table->rows);
    if (table->totals.size < table->rows.size) {
        printf("\n");
        print_rows(table, &table->totals);
    }
    printf("\n");
    const Summary *totals = rows_of(&table->totals, &count);
    for (int i = 0; i < count; i++) {
        print_notes(&totals[i], totals);
    }
    print_failures(results);
}

static void add_json_rows(Buffer *out, const char *key, const Buffer *rows) {
    int count = 0;
    const Summary *row = rows_of(rows, &count);
    buffer_format(out, ",\"%s\":[", key);
    for (int i = 0; i < count; i++) {
        buffer_add(out, ",", i > 0);
        json_add_record(out, &SUMMARY_SCHEMA, &row[i]);
    }
    buffer_add_text(out, "]");
}

static void print_json(const Table *table, const Results *results, const char *stopped) {
    static const Field fields[] = {
        {ONE(Result, planner, FIELD_TEXT)},
        {ONE(Result, course, FIELD_TEXT)},
        {ONE(Result, repeat, FIELD_TEXT)},
        {ONE(Result, card, FIELD_RECORD), .record = &SCORECARD_SCHEMA},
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
    Table table = {0};
    sum_up(results, true, options, &table.rows);
    sum_up(results, false, options, &table.totals);
    if (options->json) {
        print_json(&table, results, stopped);
    } else {
        print_table(&table, results, !options->no_timing);
    }
    if (stopped && !options->json) {
        printf("\nUnfinished bench: %d of %d runs were not driven: %s\n",
               results->wanted - results_present(results), results->wanted, stopped);
    }
    buffer_free(&table.rows);
    buffer_free(&table.totals);
    bool clean = true;
    for (int i = 0; i < results->count; i++) {
        clean &= !results->at[i] || results->at[i]->card.clean;
    }
    return clean;
}
