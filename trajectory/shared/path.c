#include "path.h"

void path_begin(Path *path, const Telemetry *telemetry, int kept, const Option *option) {
    path->count = 0;
    for (int i = 0; i < kept; i++) {
        path_add(path, (Point){telemetry->plan.x[i], telemetry->plan.y[i]});
    }
    path_describe(path, option);
}

void path_describe(Path *path, const Option *option) {
    path->lane = option->lane;
    text_copy(path->action, sizeof path->action, option->action);
    text_copy(path->reason, sizeof path->reason, option->reason);
}

Option path_option_unguided(const Inputs *inputs) {
    return (Option){"keep", inputs->telemetry->plan.lane, inputs->world->cruise, 0,
                    "no word from behaviour, so keeping the lane and the distance"};
}
