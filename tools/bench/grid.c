#include "grid.h"

#include <stdio.h>

#include "units.h"

enum { CELL_WIDTH = 21 };

static const Parameter *across(const Summary *row) {
    return &row->varied[row->varied_count - 1];
}

static const Parameter *down(const Summary *row) {
    static const Parameter none = {""};
    return row->varied_count > 1 ? across(row) - 1 : &none;
}

// The course's name, without the values that the grid shows.
static int title_length(const Summary *row) {
    char first[KEY_NAME_SIZE + 2];
    text_format(first, sizeof first,
                " %s=", (row->varied_count > 1 ? down(row) : across(row))->name);
    const char *found = strstr(row->course, first);
    return found ? (int)(found - row->course) : (int)strlen(row->course);
}

static bool share_a_grid(const Summary *a, const Summary *b) {
    return b->varied_count == a->varied_count && text_equal(a->planner, b->planner) &&
           title_length(a) == title_length(b) &&
           strncmp(a->course, b->course, title_length(a)) == 0;
}

static void print_cell(const Summary *row) {
    char text[NAME_SIZE] = "-"; // a shard may have no run of it
    if (row) {
        text_format(text, sizeof text, "%d/%d%s", row->clean, row->runs,
                    row->unplayed_events > 0 ? "*" : "");
    }
    if (row && row->impact_speed > 0) {
        text_append(text, sizeof text, " hit %.1f", row->impact_speed);
    } else if (row && !isnan(row->least_gap)) {
        text_append(text, sizeof text, isnan(row->least_ttc) ? " gap %.1f" : " gap %.1f ttc %.1f",
                    row->least_gap, lesser(row->least_ttc, 99));
    }
    printf("  %*s", CELL_WIDTH, text);
}

typedef const Parameter *Axis(const Summary *row);

static bool is_first_with_its_value(const Summary *rows, int index, Axis *axis) {
    for (int i = 0; i < index; i++) {
        if (text_equal(axis(&rows[i])->value, axis(&rows[index])->value)) {
            return false;
        }
    }
    return true;
}

static const Summary *find_cell(const Summary *rows, int count, int line, int column) {
    for (const Summary *row = rows; row < rows + count; row++) {
        if (text_equal(down(row)->value, down(&rows[line])->value) &&
            text_equal(across(row)->value, across(&rows[column])->value)) {
            return row;
        }
    }
    return NULL;
}

static void print_grid(const Summary *rows, int count) {
    int width = (int)strlen(down(rows)->name);
    for (int i = 0; i < count; i++) {
        width = (int)greater(width, (double)strlen(down(&rows[i])->value));
    }
    printf("\n%s on %.*s: clean runs; the hardest hit in m/s, or the least gap in m and time to "
           "collision in s\n",
           rows->planner, title_length(rows), rows->course);
    printf("%*s  %*s\n%*s", width, "", CELL_WIDTH, across(rows)->name, width, down(rows)->name);
    for (int column = 0; column < count; column++) {
        if (is_first_with_its_value(rows, column, across)) {
            printf("  %*s", CELL_WIDTH, across(&rows[column])->value);
        }
    }
    for (int line = 0; line < count; line++) {
        if (!is_first_with_its_value(rows, line, down)) {
            continue;
        }
        printf("\n%*s", width, down(&rows[line])->value);
        for (int column = 0; column < count; column++) {
            if (is_first_with_its_value(rows, column, across)) {
                print_cell(find_cell(rows, count, line, column));
            }
        }
    }
    bool unplayed = false;
    for (int i = 0; i < count; i++) {
        unplayed |= rows[i].unplayed_events > 0;
    }
    printf(unplayed ? "\n* In some of these runs, an event was never set off.\n" : "\n");
}

void grid_print_all(const Summary *rows, int count) {
    for (int first = 0, end = 1; first < count && rows[first].varied_count > 0; first = end++) {
        while (end < count && share_a_grid(&rows[first], &rows[end])) {
            end++;
        }
        print_grid(rows + first, end - first);
    }
}
