// A progress bar on standard error. Where that is no terminal, it writes a line now and then.
#pragma once

#include "error.h"

// Starts as {0}.
typedef struct {
    double shown;
    bool on_screen;
} Progress;

void progress_show(Progress *progress, double share, const char *format, ...) PRINTF_LIKE(3);
void progress_clear(Progress *progress);
