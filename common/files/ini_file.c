#include "ini_file.h"

#include <ctype.h>
#include <ini.h>

#include "text_file.h"
#include "units.h"

enum { LONGEST = 198 }; // of a line, in inih's usual build

typedef struct {
    char *rest;
    int line, failed_line;
    IniHandler *handler;
    void *user;
    Error *error;
} Parse;

static void cut_comment(char *line) {
    for (char *at = line; *at; at++) {
        if ((*at == '#' || *at == ';') && (at == line || isspace((unsigned char)at[-1]))) {
            *at = '\0';
            return;
        }
    }
}

// Trims each line, since inih would take an indented one to continue the last value.
static char *read_line(char *to, int size, void *stream) {
    Parse *parse = stream;
    char *line = parse->failed_line ? NULL : text_next_line(&parse->rest);
    if (!line) {
        return NULL;
    }
    parse->line++;
    cut_comment(line);
    line = text_trim(line);
    if (strlen(line) > LONGEST) {
        parse->failed_line = parse->line;
        error_set(parse->error, "it is longer than %d characters", LONGEST);
        return NULL;
    }
    text_copy(to, size, line);
    return to;
}

static char *unquote(char *text) {
    size_t length = strlen(text);
    if (length >= 2 && (text[0] == '"' || text[0] == '\'') && text[length - 1] == text[0]) {
        text[length - 1] = '\0';
        return text + 1;
    }
    return text;
}

static int on_pair(void *user, const char *raw_section, const char *raw_key,
                   const char *raw_value) {
    Parse *parse = user;
    char section[LONGEST + 1];
    char key[LONGEST + 1];
    char value[LONGEST + 1];
    text_copy(section, sizeof section, raw_section);
    text_copy(key, sizeof key, raw_key);
    text_copy(value, sizeof value, raw_value);
    char *title = text_trim(section);
    for (char *at = title; *at && *at != ' '; at++) {
        *at = (char)tolower((unsigned char)*at);
    }
    for (char *at = key; *at; at++) {
        *at = (char)(*at == '-' || *at == ' ' ? '_' : tolower((unsigned char)*at));
    }
    if (!parse->handler(parse->user, title, unquote(key), unquote(value), parse->error)) {
        parse->failed_line = parse->line;
    }
    return true;
}

bool ini_file_parse(char *text, IniHandler *handler, void *user, Error *error) {
    Parse parse = {.handler = handler, .user = user, .error = error};
    parse.rest = text;
    int bad_line = ini_parse_stream(read_line, &parse, on_pair, &parse);
    if (bad_line != 0) {
        return FAIL(error, "line %d: expected `key = value`, `[section]` or `# comment`", bad_line);
    }
    return !parse.failed_line || FAIL_IN(error, "line %d", parse.failed_line);
}

bool ini_number(const char *text, double *number) {
    char copy[LONGEST + 1];
    text_copy(copy, sizeof copy, text);
    char *trimmed = text_trim(copy);
    char *comma = strchr(trimmed, ',');
    if (comma && strlen(comma + 1) != strlen("000")) {
        *comma = '.';
    }
    return text_to_number(trimmed, number);
}

bool ini_may_be_thousands(const char *word, size_t length) {
    const size_t group = 3;
    size_t sign = *word == '-';
    size_t whole = strspn(word + sign, "0123456789");
    return whole >= 1 && whole <= group && word[sign] != '0' && word[sign + whole] == '.' &&
           length == sign + whole + 1 + group &&
           strspn(word + sign + whole + 1, "0123456789") == group;
}

// Levenshtein's distance.
static int edits_between(const char *a, const char *b) {
    int row[LONGEST + 1];
    int length = (int)strnlen(b, LONGEST);
    for (int j = 0; j <= length; j++) {
        row[j] = j;
    }
    for (; *a; a++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            int changed = diagonal + (*a != b[j - 1]);
            diagonal = row[j];
            row[j] = (int)lesser(changed, lesser(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

bool ini_unknown(const char *kind, const char *word, const char *const *known, int count,
                 Error *error) {
    const char *nearest = NULL;
    int fewest = 3;
    char all[400] = "";
    for (int i = 0; i < count; i++) {
        int edits = *word && text_starts_with(known[i], word) ? 1 : edits_between(word, known[i]);
        if (edits < fewest) {
            fewest = edits;
            nearest = known[i];
        }
        text_append(all, sizeof all, "%s%s", i ? ", " : "", known[i]);
    }
    return nearest ? FAIL(error, "there is no %s '%s'; did you mean '%s'?", kind, word, nearest)
                   : FAIL(error, "there is no %s '%s'; choose from: %s", kind, word, all);
}
