#include "map_cells.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "units.h"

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

static int count_of(char wanted, const char *text) {
    int count = 0;
    for (; *text; text++) {
        count += *text == wanted;
    }
    return count;
}

// A space stands for any run of spaces and tabs.
static char find_separator(const char *line, int width) {
    if (strchr(line, ';')) {
        return ';';
    }
    if (strchr(line, '|')) {
        return '|';
    }
    if (strchr(line, '\t') && !strstr(line, ",\t")) {
        // Two tabs line up the columns, unless it takes an empty cell between them to fill the row.
        bool lined_up = strstr(line, "\t\t") && count_of('\t', line) != width - 1;
        return has_bare_gap(line) || lined_up ? ' ' : '\t';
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

static void split(char *line, int width, Cells *cells) {
    char separator = find_separator(line, width);
    cells->spaced = separator == ' ';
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
    cells->written = cells->count;
    while (cells->count > 0 && !*cells->at[cells->count - 1]) {
        cells->count--;
    }
}

// A spreadsheet holds a row with spaces between as one cell, which it may quote or follow with
// empty ones. Counts those.
static char *unwrap(char *line, int *empty_cells) {
    line += strspn(line, " ");
    size_t length = strlen(line);
    while (length > 0 && strchr(",; ", line[length - 1])) {
        *empty_cells += line[--length] != ' ';
        line[length] = '\0';
    }
    return *line == '"' && strchr(line + 1, '"') == line + length - 1 ? clean_cell(line) : line;
}

// Such as #N/A or #DIV/0!, which must not pass for a comment.
static bool is_spreadsheet_error(const char *line) {
    size_t length = *line == '#' ? 1 + strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
    return text_starts_with(line, "#N/A") ||
           (length > 3 && line[length] && strchr("!?", line[length]) &&
            strpbrk(line + length, "0123456789"));
}

// The length of the mark that opens a comment, or 0.
static size_t comment_mark(const char *line) {
    size_t semicolons = strspn(line, ";");
    if (semicolons > 0) { // or else empty cells
        const char *rest = line + semicolons + strspn(line + semicolons, " ");
        return isalpha((unsigned char)*rest) && !strchr(rest, ';') ? semicolons : 0;
    }
    bool marked = *line == '#' || *line == '%' || text_starts_with(line, "//") ||
                  text_starts_with(line, "/*") || text_starts_with(line, "-- ") ||
                  text_starts_with(line, "! ");
    return marked ? strspn(line, "#%/*-!") : 0;
}

// Gives a comment's words, without a label such as "columns:".
static char *open_comment(char *line) {
    line += strspn(line, "#%/ ");
    char *end = strstr(line, "*/");
    if (end) {
        *end = '\0';
    }
    size_t label = strcspn(line, ":=,;\t");
    line += line[label] == ':' || line[label] == '=' ? label + 1 : 0;
    return line + strspn(line, " \t([");
}

bool cells_split(const char *text, size_t length, int width, Cells *cells, Error *error) {
    buffer_set(&cells->text, text, length);
    int empty_cells = 0;
    char *line = unwrap(cells->text.bytes, &empty_cells);
    if (is_spreadsheet_error(line)) {
        return FAIL(error, "'%.*s' is a spreadsheet's error", (int)strcspn(line, " ,;\t"), line);
    }
    if (text_starts_with(line, "\"#")) { // a spreadsheet has quoted a comment's first cell
        line[1] = ' ';
    }
    size_t mark = comment_mark(line + strspn(line, "\t"));
    cells->comment = mark > 0;
    line = cells->comment ? open_comment(line + strspn(line, "\t") + mark) : line;
    line[strcspn(line, "#")] = '\0';
    split(line, width, cells);
    cells->written += empty_cells;
    return true;
}

void cells_free(Cells *cells) {
    buffer_free(&cells->text);
}

bool cell_to_number(const char *cell, double *number, char *mark) {
    char plain[64];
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

bool cell_is_among(const char *cell, const char *words) {
    size_t length = strlen(cell);
    while (*words) {
        size_t size = strcspn(words, " ");
        if (size == length && strncasecmp(cell, words, size) == 0) {
            return true;
        }
        words += size + (words[size] == ' ');
    }
    return false;
}

bool cell_is_blank(const char *cell) {
    return !*cell || cell_is_among(cell, "nan -nan inf -inf +inf na n/a <na> null none nil - ?");
}
