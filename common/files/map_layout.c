#include "map_layout.h"

#include <string.h>

enum { MOST_LINES_OF_WORDS = 10000, LINES_TO_SAMPLE = 20, MOST_UNNAMED_COLUMNS = 5 };

// How surely a line that names x and y is the header. Of equals, the last is.
typedef enum { CLAIM_NONE, CLAIM_SHORT_COMMENT, CLAIM_COMMENT, CLAIM_ROW } Claim;

MapLine line_after(MapLine line) {
    const char *end = line.text + strcspn(line.text, "\n");
    return (MapLine){end + (*end == '\n'), line.number + 1};
}

bool line_split(MapLine line, int width, Cells *cells, Error *error) {
    return cells_split(line.text, strcspn(line.text, "\n"), width, cells, error) ||
           FAIL_IN(error, "line %d", line.number);
}

static int count_numbers(const Cells *cells) {
    int numbers = 0;
    for (int i = 0; i < cells->count; i++) {
        double number = 0;
        char mark = 0;
        numbers += cell_to_number(cells->at[i], &number, &mark);
    }
    return numbers;
}

static int count_cells(const Cells *cells, bool (*wanted)(const char *)) {
    int count = 0;
    for (int i = 0; i < cells->count; i++) {
        count += *cells->at[i] && wanted(cells->at[i]);
    }
    return count;
}

// Spreadsheets may leave empty columns on the left.
static int margin_of(const Cells *cells) {
    int margin = 0;
    while (margin < cells->count && !*cells->at[margin]) {
        margin++;
    }
    return margin;
}

// A first waypoint with a typo in it must not pass for a title.
static bool looks_like_data(const Cells *cells, bool after_header) {
    int numbers = count_numbers(cells);
    bool begins_as_number = strspn(cells->at[0], "+-.0123456789") > 0;
    return (after_header && numbers >= 2) || 2 * numbers + begins_as_number > cells->count ||
           (numbers >= 2 && numbers + margin_of(cells) == cells->count);
}

static bool find_first_row(MapLine line, Cells *cells, Layout *layout, Error *error) {
    bool after_header = false;
    int lines_of_words = 0;
    for (; *line.text; line = line_after(line)) {
        if (!line_split(line, 0, cells, error)) {
            return false;
        }
        if (cells->count > 0 && !cells->comment && looks_like_data(cells, after_header)) {
            break;
        }
        if (count_numbers(cells) < cells->count && ++lines_of_words > MOST_LINES_OF_WORDS) {
            return FAIL(error, "it has no waypoints within the limit of %d lines of words",
                        MOST_LINES_OF_WORDS);
        }
        MapHeader header;
        after_header = after_header || (header_read(cells, &header) && !header_is_prose(cells));
    }
    layout->first = line;
    return true;
}

// The first row may end in empty cells that the next ones fill. If instead those agree on another
// width, the first is the odd one.
static void measure_rows(Cells *cells, Layout *layout, int *others) {
    layout->width = cells->count;
    layout->written = cells->written;
    int rows = 0;
    MapLine line = line_after(layout->first);
    Error error; // it comes up again when the row is read
    for (int i = 0; i < LINES_TO_SAMPLE && line_split(line, 0, cells, &error); i++) {
        if (cells->count > 0 && !cells->comment) {
            *others = rows++ == 0 || *others == cells->count ? cells->count : 0;
            if (cells->count > layout->width && cells->count <= layout->written) {
                layout->width = cells->count;
            }
        }
        line = line_after(line);
    }
    *others = rows > 1 ? *others : 0;
}

static Claim claim_of(const Cells *cells, const MapHeader *header, const Layout *layout) {
    int width = layout->width;
    if (!cells->comment) {
        return CLAIM_ROW;
    }
    if (header_is_prose(cells)) {
        return CLAIM_NONE;
    }
    if (cells->count >= width && cells->count <= layout->written) {
        return CLAIM_COMMENT;
    }
    bool fits = header->cell_of[COLUMN_X] < width && header->cell_of[COLUMN_Y] < width;
    return fits && header_is_name(cells->at[0]) ? CLAIM_SHORT_COMMENT : CLAIM_NONE;
}

static void choose_header(MapLine line, Cells *cells, Layout *layout) {
    Claim best = CLAIM_SHORT_COMMENT;
    Error error;
    for (; line.number < layout->first.number; line = line_after(line)) {
        MapHeader header;
        if (line_split(line, 0, cells, &error) && header_read(cells, &header) &&
            claim_of(cells, &header, layout) >= best) {
            best = claim_of(cells, &header, layout);
            layout->header = header;
            layout->header_line = line.number;
        }
    }
}

static bool assume_columns(int width, MapHeader *header, Error *error) {
    if (width < 2 || width > MOST_UNNAMED_COLUMNS) {
        return FAIL(error,
                    "it has %d column%s, where a map has `x y` or `x y s dx dy`; add a header row "
                    "that names x and y, and do not use commas both between and inside numbers",
                    width, width == 1 ? "" : "s");
    }
    bool has_s = width % 2 == 1;
    bool has_normal = width >= 4;
    *header = (MapHeader){.cell_of = {0, 1, has_s ? 2 : ABSENT, has_normal ? width - 2 : ABSENT,
                                      has_normal ? width - 1 : ABSENT, ABSENT, ABSENT}};
    return true;
}

static bool do_without_header(Cells *cells, int others, Layout *layout, Error *error) {
    if (!line_split(layout->first, layout->width, cells, error)) {
        return false;
    }
    int margin = margin_of(cells);
    if (others > 0 && others != layout->width) {
        return FAIL(error, "it has %d cell%s, where the next rows have %d", layout->width,
                    layout->width == 1 ? "" : "s", others);
    }
    // An empty cell is a margin only if the next row has it too.
    if (line_split(line_after(layout->first), layout->width, cells, error) && cells->count > 0 &&
        !cells->comment && margin_of(cells) < margin) {
        margin = margin_of(cells);
    }
    layout->width -= margin;
    layout->written -= margin;
    return assume_columns(layout->width, &layout->header, error);
}

static bool check_header(MapTable *table, const Layout *layout, Error *error) {
    const MapHeader *header = &layout->header;
    if (*header->trouble.text) {
        return FAIL(error, "line %d: %s", layout->header_line, header->trouble.text);
    }
    if (header->count < layout->width) {
        table_warn(table, layout->header_line,
                   "the header has %d names for %d columns; x and y are taken from columns %d and "
                   "%d",
                   header->count, layout->width, header->cell_of[COLUMN_X] + 1,
                   header->cell_of[COLUMN_Y] + 1);
    }
    if (header->odd_width) {
        table_warn(table, layout->header_line,
                   "the width is ignored, and x and y are taken as the road's left edge; for a "
                   "centre line, give both w_tr_right_m and w_tr_left_m");
    }
    return true;
}

static bool might_be_header(const Cells *cells, int width) {
    MapHeader header;
    if (header_read(cells, &header)) {
        bool usual = !header.degrees && header.cell_of[COLUMN_X] < header.cell_of[COLUMN_Y] &&
                     header.cell_of[COLUMN_X] == 0;
        return !usual && (cells->count == width || !header_is_prose(cells));
    }
    int names = count_cells(cells, header_is_name);
    return cells->count - margin_of(cells) == width && count_numbers(cells) == 0 &&
           (2 * names >= width || (!cells->spaced && !cells->comment));
}

static bool might_be_waypoint(const Cells *cells, int width) {
    int values = count_numbers(cells) + count_cells(cells, cell_is_blank);
    bool as_wide = cells->count <= width && width <= cells->written;
    return !cells->comment && values > 0 && (as_wide || values == cells->count);
}

static bool review_line(int number, const Cells *cells, MapTable *table, const Layout *layout,
                        Error *error) {
    int x = layout->header.cell_of[COLUMN_X];
    bool under_header = layout->header_line > 0 && number > layout->header_line;
    if (under_header && x < cells->count && cells->count == layout->header.count &&
        !strchr(cells->at[x], ' ') && header_has_other_unit(cells->at[x])) {
        return FAIL(error, "line %d: '%.40s' is not in %s; convert the map", number, cells->at[x],
                    layout->header.degrees ? "degrees" : "metres");
    }
    if (might_be_waypoint(cells, layout->width)) {
        table_warn(table, number, "this row is skipped, since it has no numbers for x and y");
    } else if (layout->header_line == 0 && might_be_header(cells, layout->width)) {
        table_warn(table, number,
                   "this is not understood as a header, so the first two columns are taken as x "
                   "and y in metres; name each column, with x and y or lat and lon among them");
    }
    return true;
}

static bool find(MapLine top, Cells *cells, MapTable *table, Layout *layout, Error *error) {
    if (!find_first_row(top, cells, layout, error)) {
        return false;
    }
    if (!*layout->first.text) {
        return true;
    }
    int others = 0;
    measure_rows(cells, layout, &others);
    choose_header(top, cells, layout);
    if (layout->header_line > 0) {
        if (!check_header(table, layout, error)) {
            return false;
        }
    } else if (!do_without_header(cells, others, layout, error)) {
        return FAIL_IN(error, "line %d", layout->first.number);
    }
    for (MapLine line = top; line.number < layout->first.number; line = line_after(line)) {
        if (line.number != layout->header_line &&
            !(line_split(line, 0, cells, error) &&
              review_line(line.number, cells, table, layout, error))) {
            return false;
        }
    }
    return true;
}

bool layout_find(const char *text, MapTable *table, Layout *layout, Error *error) {
    Cells cells = {0};
    *layout = (Layout){0};
    bool ok = find((MapLine){text, 1}, &cells, table, layout, error);
    cells_free(&cells);
    return ok;
}
