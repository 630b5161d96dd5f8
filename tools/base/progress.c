#include "progress.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "process.h"
#include "units.h"

static const double TERMINAL_PERIOD = 0.1;
static const double LOG_PERIOD = 10;
enum { WIDTH = 24 };

void progress_show(Progress *progress, double share, const char *format, ...) {
    double now = clock_now();
    progress->shown = progress->shown == 0 ? now : progress->shown;
    if (now - progress->shown < TERMINAL_PERIOD) {
        return;
    }
    bool terminal = isatty(STDERR_FILENO);
    if (!terminal && now - progress->shown < LOG_PERIOD) {
        return;
    }
    progress->shown = now;
    progress->on_screen = terminal;
    char bar[WIDTH + 1] = "";
    for (int i = 0; i < WIDTH; i++) {
        bar[i] = i < share * WIDTH ? '#' : '.';
    }
    char text[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s[%s] %3.0f%% %s%s", terminal ? "\r" : "", bar, 100 * clamp(share, 0, 1),
            text, terminal ? "\033[K" : "\n");
}

void progress_clear(Progress *progress) {
    if (progress->on_screen) {
        fputs("\r\033[K", stderr);
    }
    progress->on_screen = false;
}
