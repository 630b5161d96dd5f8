#include "map_rows.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "text_file.h"
#include "units.h"

enum { MAX_CELLS = 64, CELL_SIZE = 64, ABSENT = -1 };
static const double LARGEST = 1e8;

typedef struct {
    char *at[MAX_CELLS];
    int count;
} Cells;

typedef struct {
    int cell_of[COLUMN_COUNT]; // all ABSENT until a header or the first row of numbers
    bool has_header;
    int width; // of the first row of numbers
    char decimal_mark;
} Layout;

// Whether two numbers have nothing but spaces between them, outside quotes.
static bool has_bare_gap(const char *line) {
    bool quoted = false;
    for (const char *at = line; *at; at++) {
        quoted ^= *at == '"';
        if (!quoted && *at == ' ' && at > line && isdigit((unsigned char)at[-1])) {
            char next = at[strspn(at, " ")];
            if (isdigit((unsigned char)next) || next == '-') {
                return true;
            }
        }
    }
    return false;
}

// A space stands for any run of spaces and tabs.
static char find_separator(const char *line) {
    if (strchr(line, ';')) {
        return ';';
    }
    if (strchr(line, '|')) {
        return '|';
    }
    if (strchr(line, '\t') && !strstr(line, ",\t")) {
        return has_bare_gap(line) || strstr(line, "\t\t") ? ' ' : '\t';
    }
    return strchr(line, ',') && !has_bare_gap(line) ? ',' : ' ';
}

static char *clean_cell(char *cell) {
    cell = text_trim(cell);
    size_t length = strlen(cell);
    if (length >= 2 && (*cell == '"' || *cell == '\'') && cell[length - 1] == *cell) {
        cell[length - 1] = '\0';
        cell++;
    }
    return text_trim(cell);
}

static void split(char *line, Cells *cells) {
    char separator = find_separator(line);
    cells->count = 0;
    bool quoted = false;
    bool more = true;
    for (char *at = line, *start = line; more && cells->count < MAX_CELLS; at++) {
        more = *at != '\0';
        quoted ^= *at == '"';
        if (more && (quoted || (*at != separator && (separator != ' ' || *at != '\t')))) {
            continue;
        }
        *at = '\0';
        char *cell = clean_cell(start);
        start = at + 1;
        // A unit such as "(m)" belongs to the heading before it.
        if (separator != ' ' || (*cell && *cell != '(' && *cell != '[')) {
            cells->at[cells->count++] = cell;
        }
    }
    while (cells->count > 0 && !*cells->at[cells->count - 1]) {
        cells->count--;
    }
}

// Reads 1234.5 or 1234,5, also with thousands marked as in 1,234.5, 1.234,5 or 1 234,5. Gives
// the decimal mark if there is one.
static bool read_number(const char *cell, double *number, char *mark) {
    char plain[CELL_SIZE];
    size_t length = 0;
    const char *decimal = NULL;
    for (const char *at = cell; *at; at++) {
        decimal = *at == '.' || *at == ',' ? at : decimal;
    }
    *mark = (char)(decimal ? *decimal : 0);
    for (const char *at = cell; *at; at++) {
        bool groups = at > cell && *at != *mark && strchr("., '", *at) &&
                      (!decimal || at < decimal) && strspn(at + 1, "0123456789") == 3;
        if (length == sizeof plain - 1) {
            return false;
        }
        if (!groups) {
            plain[length++] = (char)(at == decimal ? '.' : *at);
        }
    }
    plain[length] = '\0';
    return text_to_number(plain, number);
}

static int column_named(const char *cell) {
    static const char *const names[COLUMN_COUNT][4] = {{"x", "easting", "east", "pos_x"},
                                                       {"y", "northing", "north", "pos_y"},
                                                       {"s", "station", "distance", "dist"},
                                                       {"dx", "d_x", "nx", "normal_x"},
                                                       {"dy", "d_y", "ny", "normal_y"}};
    size_t length = strcspn(cell, " ([");
    if (length > 2 && strncasecmp(cell + length - 2, "_m", 2) == 0) {
        length -= 2;
    }
    for (int column = 0; column < COLUMN_COUNT; column++) {
        for (int i = 0; i < COUNT_OF(names[0]); i++) {
            if (strlen(names[column][i]) == length &&
                !strncasecmp(cell, names[column][i], length)) {
                return column;
            }
        }
    }
    return ABSENT;
}

static void forget_columns(Layout *layout) {
    for (int column = 0; column < COLUMN_COUNT; column++) {
        layout->cell_of[column] = ABSENT;
    }
}

static bool in_metres(const char *heading) {
    const char *unit = strpbrk(heading, "([");
    return !unit || strncasecmp(unit + 1, "met", 3) == 0 ||
           (tolower((unsigned char)unit[1]) == 'm' && !isalpha((unsigned char)unit[2]));
}

// A row that names both x and y is a header. Any other row of words is a title.
static bool read_heading(const Cells *cells, Layout *layout, Error *error) {
    Layout named = *layout;
    forget_columns(&named);
    const char *twice = NULL;
    for (int i = 0; i < cells->count; i++) {
        int column = column_named(cells->at[i]);
        if (column != ABSENT) {
            twice = named.cell_of[column] == ABSENT ? twice : cells->at[i];
            named.cell_of[column] = i;
        }
    }
    if (named.cell_of[COLUMN_X] == ABSENT || named.cell_of[COLUMN_Y] == ABSENT) {
        return true;
    }
    if (twice) {
        return FAIL(error, "the header has '%s' twice", twice);
    }
    const char *x = cells->at[named.cell_of[COLUMN_X]];
    *layout = named;
    layout->has_header = true;
    return in_metres(x) || FAIL(error, "'%s' is not in metres; convert the map", x);
}

static bool assume_columns(int width, Layout *layout, Error *error) {
    static const int orders[][COLUMN_COUNT] = {{0, 1, ABSENT, ABSENT, ABSENT},
                                               {0, 1, 2, ABSENT, ABSENT},
                                               {0, 1, ABSENT, 2, 3},
                                               {0, 1, 2, 3, 4}};
    if (width < 2 || width > COLUMN_COUNT) {
        return FAIL(error,
                    "it has %d column%s, where a map has `x y` or `x y s dx dy`; add a header row "
                    "that names x and y, and do not use commas both between and inside numbers",
                    width, width == 1 ? "" : "s");
    }
    memcpy(layout->cell_of, orders[width - 2], sizeof layout->cell_of);
    return true;
}

static bool read_cell(const char *cell, Layout *layout, double *number, Error *error) {
    char mark = 0;
    if (!read_number(cell, number, &mark)) {
        return FAIL(error, "'%.40s' is not a number", cell);
    }
    if (mark && layout->decimal_mark && mark != layout->decimal_mark) {
        return FAIL(error, "'%s' has '%c' where earlier numbers have '%c'; use one decimal mark",
                    cell, mark, layout->decimal_mark);
    }
    layout->decimal_mark = (char)(mark ? mark : layout->decimal_mark);
    return fabs(*number) <= LARGEST || FAIL(error, "%s is too large", cell);
}

static bool read_row(const Cells *cells, Layout *layout, MapRow *row, Error *error) {
    if (layout->width == 0) {
        layout->width = cells->count;
        if (!layout->has_header && !assume_columns(cells->count, layout, error)) {
            return false;
        }
    }
    // Without a header, a row of another width may have lost any of its cells.
    if (!layout->has_header && cells->count != layout->width) {
        return FAIL(error, "it has %d cells, where the first row has %d", cells->count,
                    layout->width);
    }
    for (int column = 0; column < COLUMN_COUNT; column++) {
        int index = layout->cell_of[column];
        const char *cell = index != ABSENT && index < cells->count ? cells->at[index] : "";
        row->value[column] = NAN;
        if (!*cell && column <= COLUMN_Y) {
            return FAIL(error, "%s is missing", column == COLUMN_X ? "x" : "y");
        }
        if (*cell && !read_cell(cell, layout, &row->value[column], error)) {
            return false;
        }
    }
    return true;
}

// A first waypoint with a typo in it must not pass for a title.
static bool looks_like_data(const Cells *cells, const Layout *layout) {
    int numbers = 0;
    for (int i = 0; i < cells->count; i++) {
        double number = 0;
        char mark = 0;
        numbers += read_number(cells->at[i], &number, &mark);
    }
    bool begins_as_number = strspn(cells->at[0], "+-.0123456789") > 0;
    return (layout->has_header && numbers >= 2) || 2 * numbers + begins_as_number > cells->count;
}

// Spreadsheets may leave an empty first column.
static void drop_margin(Cells *cells, const Layout *layout) {
    while (!layout->has_header && cells->count > layout->width && cells->count > 1 &&
           !*cells->at[0]) {
        memmove(cells->at, cells->at + 1, --cells->count * sizeof cells->at[0]);
    }
}

// Such as #N/A or #DIV/0!, which must not pass for a comment.
static bool is_spreadsheet_error(const char *line) {
    size_t length = *line == '#' ? 1 + strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
    return text_starts_with(line, "#N/A") ||
           (length > 3 && line[length] && strchr("!?", line[length]) &&
            strpbrk(line + length, "0123456789"));
}

// A spreadsheet holds a row with spaces between as one cell, which it may quote or follow with
// empty ones.
static char *unwrap(char *line) {
    line += strspn(line, " ");
    size_t length = strlen(line);
    while (length > 0 && strchr(",; ", line[length - 1])) {
        line[--length] = '\0';
    }
    return *line == '"' && strchr(line + 1, '"') == line + length - 1 ? clean_cell(line) : line;
}

static bool read_line(char *line, int number, Layout *layout, Buffer *rows, Error *error) {
    line = unwrap(line);
    if (is_spreadsheet_error(line)) {
        return FAIL(error, "'%.*s' is a spreadsheet's error", (int)strcspn(line, " ,;\t"), line);
    }
    bool comment = *line == '#' || *line == '%' || text_starts_with(line, "//");
    if (comment && layout->width > 0) {
        return true;
    }
    line += comment ? strspn(line, "#%/ ") : 0; // NumPy writes its header as a comment
    line[strcspn(line, "#")] = '\0';
    Cells cells;
    split(line, &cells);
    if (cells.count == 0) {
        return true;
    }
    if (comment) {
        return cells.count > COLUMN_COUNT || column_named(cells.at[0]) == ABSENT ||
               read_heading(&cells, layout, error);
    }
    if (layout->width == 0 && !looks_like_data(&cells, layout)) {
        return read_heading(&cells, layout, error);
    }
    if (rows->size == MAX_MAP_ROWS * sizeof(MapRow)) {
        return FAIL(error, "the map has more than the limit of %d rows", MAX_MAP_ROWS);
    }
    drop_margin(&cells, layout);
    MapRow row = {.line = number};
    if (!read_row(&cells, layout, &row, error)) {
        return false;
    }
    buffer_add(rows, &row, sizeof row);
    return true;
}

bool map_rows_parse(char *text, Buffer *rows, Error *error) {
    Layout layout = {0};
    forget_columns(&layout);
    int number = 1;
    for (char *line = text_next_line(&text); line; line = text_next_line(&text), number++) {
        if (!read_line(line, number, &layout, rows, error)) {
            return FAIL_IN(error, "line %d", number);
        }
    }
    return true;
}
