#include "map_rows.h"

#include <string.h>

#include "map_layout.h"

typedef struct {
    Layout layout;
    Cells cells;
    char decimal_mark;
    Buffer rows;
} Reader;

static const char *cell_in(const Reader *reader, Column column) {
    int index = reader->layout.header.cell_of[column];
    return index != ABSENT && index < reader->cells.count ? reader->cells.at[index] : "";
}

static bool read_cell(Reader *reader, const char *cell, double *number, Error *error) {
    char mark = 0;
    if (!cell_to_number(cell, number, &mark)) {
        return FAIL(error, "'%.40s' is not a number", cell);
    }
    if (mark && reader->decimal_mark && mark != reader->decimal_mark) {
        return FAIL(error, "'%s' has '%c' where earlier numbers have '%c'; use one decimal mark",
                    cell, mark, reader->decimal_mark);
    }
    reader->decimal_mark = (char)(mark ? mark : reader->decimal_mark);
    return fabs(*number) <= LARGEST_IN_MAP || FAIL(error, "%s is too large", cell);
}

// Without a header, a row of another width may have lost any of its cells. Empty cells keep the
// others in their places.
static bool line_up(Cells *cells, const Layout *layout, Error *error) {
    while (cells->count > layout->width && !*cells->at[0]) { // a spreadsheet's margin
        memmove(cells->at, cells->at + 1, --cells->count * sizeof cells->at[0]);
        cells->written--;
    }
    return (cells->written >= layout->width && cells->count <= layout->written) ||
           FAIL(error, "it has %d cell%s, where the first row has %d", cells->count,
                cells->count == 1 ? "" : "s", layout->width);
}

// NULL for a column that the map can do without.
static const char *needed_as(const MapTable *table, Column column) {
    switch (column) {
    case COLUMN_X:
        return table->degrees ? "the longitude" : "x";
    case COLUMN_Y:
        return table->degrees ? "the latitude" : "y";
    case COLUMN_RIGHT:
        return table->track ? "the width to the right" : NULL;
    case COLUMN_LEFT:
        return table->track ? "the width to the left" : NULL;
    default:
        return NULL;
    }
}

static bool read_values(Reader *reader, const MapTable *table, MapRow *row, Error *error) {
    for (Column column = 0; column < COLUMN_COUNT; column++) {
        const char *cell = cell_in(reader, column);
        const char *needed = needed_as(table, column);
        row->value[column] = NAN;
        if (!*cell && needed) {
            return FAIL(error, "%s is missing", needed);
        }
        if ((needed || !cell_is_blank(cell)) &&
            !read_cell(reader, cell, &row->value[column], error)) {
            return false;
        }
    }
    row->at = (Point){row->value[COLUMN_X], row->value[COLUMN_Y]};
    return !(row->value[COLUMN_RIGHT] + row->value[COLUMN_LEFT] < 0) ||
           FAIL(error, "the track's width is negative");
}

static bool read_row(Reader *reader, int line, MapTable *table, Error *error) {
    if (reader->rows.size == MAX_MAP_ROWS * sizeof(MapRow)) {
        return FAIL(error, "the map has more than the limit of %d rows", MAX_MAP_ROWS);
    }
    if (reader->layout.header_line == 0 && !line_up(&reader->cells, &reader->layout, error)) {
        return false;
    }
    // A log may begin before it has a position. Further on, that would leave a hole in the road.
    if (reader->rows.size == 0 &&
        (cell_is_blank(cell_in(reader, COLUMN_X)) || cell_is_blank(cell_in(reader, COLUMN_Y)))) {
        table_warn(table, line, "this row is skipped, since it has no numbers for x and y");
        return true;
    }
    MapRow row = {.line = line};
    if (!read_values(reader, table, &row, error)) {
        return false;
    }
    buffer_add(&reader->rows, &row, sizeof row);
    return true;
}

static bool read_rows(Reader *reader, MapTable *table, Error *error) {
    const Layout *layout = &reader->layout;
    const int *cell_of = layout->header.cell_of;
    table->degrees = layout->header.degrees;
    table->latitude_first = cell_of[COLUMN_Y] < cell_of[COLUMN_X];
    table->track = cell_of[COLUMN_RIGHT] != ABSENT;
    int width = layout->header_line > 0 ? layout->header.count : layout->width;
    for (MapLine line = layout->first; *line.text; line = line_after(line)) {
        if (!line_split(line, width, &reader->cells, error)) {
            return false;
        }
        if (reader->cells.count > 0 && !reader->cells.comment &&
            !read_row(reader, line.number, table, error)) {
            return FAIL_IN(error, "line %d", line.number);
        }
    }
    return true;
}

bool map_rows_parse(const char *text, MapTable *table, Error *error) {
    Reader reader = {0};
    bool ok = layout_find(text, table, &reader.layout, error) && read_rows(&reader, table, error);
    table->rows = (MapRow *)reader.rows.bytes;
    table->count = (int)(reader.rows.size / sizeof(MapRow));
    cells_free(&reader.cells);
    return ok;
}
