#include "arg_list.h"

#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void arg_list_add(ArgList *words, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *word = NULL;
    if (vasprintf(&word, format, arguments) < 0) {
        abort();
    }
    va_end(arguments);
    words->at = reallocate(words->at, (words->count + 2) * sizeof *words->at);
    words->at[words->count++] = word;
    words->at[words->count] = NULL;
}

void arg_list_add_pair(ArgList *words, const char *flag, const char *value) {
    arg_list_add(words, "--%s", flag);
    arg_list_add(words, "%s", value);
}

void arg_list_add_all(ArgList *words, char *const *more) {
    for (; more && *more; more++) {
        arg_list_add(words, "%s", *more);
    }
}

void arg_list_add_flags(ArgList *words, const Flags *flags, int first, int end) {
    for (const Flag *flag = flags->list + first; flag < flags->list + end; flag++) {
        if (flag->type == FLAG_LIST) {
            const FlagList *list = flag->target;
            for (int i = 0; i < list->count; i++) {
                arg_list_add(words, "--%s=%s", flag->name, list->at[i]);
            }
        } else if (flag->given && flag->given[0] == '-') {
            arg_list_add(words, "--%s=%s", flag->name, flag->given);
        } else if (flag->given) {
            arg_list_add(words, "--%s", flag->name);
            if (flag->type != FLAG_SWITCH) {
                arg_list_add(words, "%s", flag->given);
            }
        }
    }
}

void arg_list_add_program(ArgList *words, const char *name) {
    char path[PATH_MAX] = "";
    char *slash = readlink("/proc/self/exe", path, sizeof path - 1) > 0 ? strrchr(path, '/') : NULL;
    arg_list_add(words, "%.*s%s", slash ? (int)(slash + 1 - path) : 0, path, name);
}

void arg_list_quote(const ArgList *words, Buffer *out) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@";
    for (int i = 0; i < words->count; i++) {
        const char *word = words->at[i];
        bool quoted = !*word || word[strspn(word, plain)];
        buffer_add_text(out, quoted ? " '" : " ");
        for (; *word; word++) {
            buffer_format(out, *word == '\'' ? "'\\%c'" : "%c", *word);
        }
        buffer_add_text(out, quoted ? "'" : "");
    }
}

void arg_list_free(ArgList *words) {
    for (int i = 0; i < words->count; i++) {
        free(words->at[i]);
    }
    free(words->at);
    *words = (ArgList){0};
}

static bool read_whole(const char *text, int *whole) {
    const double largest = 1e9;
    double number = 0;
    bool ok = text_to_number(text, &number) && number >= 0 && number <= largest &&
              number == floor(number);
    *whole = ok ? (int)number : 0;
    return ok;
}

bool range_parse(const char *text, int *low, int *high) {
    char copy[64];
    text_copy(copy, sizeof copy, text);
    char *rest = copy;
    const char *first = strsep(&rest, "-");
    return read_whole(first, low) && read_whole(rest ? rest : first, high) && *low <= *high;
}
