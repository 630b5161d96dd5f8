#include "option.h"

#include <stdarg.h>
#include <stdio.h>

Option *option_add(Behaviour *out, const Inputs *inputs, int lane, double speed, const char *format,
                   ...) {
    static const char *const actions[] = {"left", "keep", "right"};
    out->option_count += out->option_count < MAX_OPTIONS;
    Option *option = &out->options[out->option_count - 1];
    *option = (Option){.lane = lane, .speed = greater(speed, 0)};
    int here = lane_at(&inputs->world->settings, inputs->telemetry->start.d);
    text_copy(option->action, sizeof option->action, actions[clamp_int(lane - here, -1, 1) + 1]);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(option->reason, sizeof option->reason, format, arguments);
    va_end(arguments);
    return option;
}

void options_sort(Behaviour *out) {
    for (int i = 1; i < out->option_count; i++) {
        Option moved = out->options[i];
        int k = i;
        for (; k > 0 && out->options[k - 1].cost > moved.cost; k--) {
            out->options[k] = out->options[k - 1];
        }
        out->options[k] = moved;
    }
}
