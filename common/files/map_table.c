#include "map_table.h"

#include <stdarg.h>
#include <stdio.h>

#include "log.h"
#include "text.h"

enum { MOST_WARNINGS = 20 };

void table_warn(MapTable *table, int line, const char *format, ...) {
    if (!table->warn || ++table->warnings > MOST_WARNINGS + 1) {
        return;
    }
    if (table->warnings > MOST_WARNINGS) {
        log_line("%s: warning: there are more warnings than these %d", table->name, MOST_WARNINGS);
        return;
    }
    char text[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (line > 0) {
        log_line("%s: line %d: warning: %s", table->name, line, text);
    } else {
        log_line("%s: warning: %s", table->name, text);
    }
}

PlaceName table_place(const MapTable *table, int row) {
    PlaceName name;
    double x = table->rows[row].value[COLUMN_X];
    double y = table->rows[row].value[COLUMN_Y];
    if (!table->degrees) {
        text_format(name.text, sizeof name.text, "(%.12g, %.12g)", x, y);
    } else if (table->latitude_first) {
        text_format(name.text, sizeof name.text, "(lat %.12g, lon %.12g)", y, x);
    } else {
        text_format(name.text, sizeof name.text, "(lon %.12g, lat %.12g)", x, y);
    }
    return name;
}

double table_apart(const MapTable *table, int a, int b) {
    return point_distance(table->rows[a].at, table->rows[b].at);
}

double table_length(const MapTable *table) {
    double length = 0;
    for (int i = 1; i < table->count; i++) {
        length += table_apart(table, i - 1, i);
    }
    return length;
}

Point table_direction(const MapTable *table, int from, int to) {
    Point a = table->rows[from].at;
    Point b = table->rows[to].at;
    double length = greater(point_distance(a, b), 1e-9);
    return (Point){(b.x - a.x) / length, (b.y - a.y) / length};
}

double table_turn(const MapTable *table, int before, int row, int after) {
    Point in = table_direction(table, before, row);
    Point out = table_direction(table, row, after);
    return atan2(in.x * out.y - in.y * out.x, dot(in, out));
}

int table_neighbour(const MapTable *table, int row, int way) {
    int next = row + way;
    if (next >= 0 && next < table->count) {
        return next;
    }
    return table->closed ? (next + table->count) % table->count : row;
}

Point table_normal(const MapTable *table, int before, int row, int after) {
    Point in =
        before != row ? table_direction(table, before, row) : table_direction(table, row, after);
    Point out = after != row ? table_direction(table, row, after) : in;
    double length = greater(hypot(in.x + out.x, in.y + out.y), 1e-9);
    return (Point){(in.y + out.y) / length, -(in.x + out.x) / length};
}
