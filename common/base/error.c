#include "error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "log.h"
#include "text.h"

void error_set(Error *error, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    error->no_memory = false;
}

void error_prefix(Error *error, const char *format, ...) {
    Error cause = *error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->text, sizeof error->text, format, arguments);
    va_end(arguments);
    text_append(error->text, sizeof error->text, ": %s", cause.text);
}

int error_report(const Error *error) {
    log_line("%s", error->text);
    return EXIT_ERROR;
}

void *try_allocate(size_t count, size_t size, Error *error) {
    void *memory = calloc(count ? count : 1, size);
    if (!memory) {
        *error = (Error){"out of memory", true};
    }
    return memory;
}

static void *required(void *memory) {
    if (!memory) {
        log_line("out of memory");
        exit(EXIT_ERROR);
    }
    return memory;
}

void *allocate(size_t count, size_t size) {
    return required(calloc(count ? count : 1, size));
}

void *reallocate(void *memory, size_t size) {
    return required(realloc(memory, size));
}
