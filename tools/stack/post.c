#include "post.h"

#include "process.h"
#include "units.h"

// A child that ran this long was healthy, and is restarted without delay.
static const double HEALTHY_RUN = 1;
static const double FIRST_BACK_OFF = 0.05;
static const double LONGEST_BACK_OFF = 5;
static const double TIME_TO_START = 10;

static void schedule_restart(Post *post, const char *cause) {
    bool healthy = clock_now() - post->child.started > HEALTHY_RUN;
    post->back_off = healthy ? 0 : clamp(2 * post->back_off, FIRST_BACK_OFF, LONGEST_BACK_OFF);
    post->restart_at = clock_now() + post->back_off;
    log_limited(&post->log, "%s %s; restarting it in %.2f s", post->name, cause, post->back_off);
}

void post_attend(Post *post, const Words *variables) {
    if (child_poll(&post->child)) {
        schedule_restart(post, post->child.fate);
    }
    Error error;
    if (post->child.pid == 0 && post->child.command.count > 0 && clock_now() >= post->restart_at &&
        !child_start(&post->child, variables, &error)) {
        schedule_restart(post, error.text);
    }
}

void post_check_pulse(Post *post, double patience) {
    double since =
        post->seen > post->child.started ? post->seen : post->child.started + TIME_TO_START;
    if (post->child.pid != 0 && clock_now() - since > patience) {
        log_limited(&post->log, "%s hangs; killing it", post->name);
        post->seen = clock_now();
        child_kill(&post->child);
    }
}
