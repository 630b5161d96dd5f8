#include "csv.h"

#include <stdio.h>
#include <string.h>

void csv_print_text(const char *text) {
    char first = text[strspn(text, " ")];
    printf("\"%s", first && strchr("=+-@", first) ? "'" : "");
    for (; *text; text++) {
        printf(*text == '"' ? "\"%c" : "%c", *text);
    }
    printf("\"");
}
