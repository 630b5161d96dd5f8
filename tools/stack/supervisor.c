#include "supervisor.h"

#include "process.h"
#include "units.h"

// A child that ran this long was healthy, and is restarted without delay.
static const double HEALTHY_RUN = 1;
static const double FIRST_BACK_OFF = 0.05;
static const double LONGEST_BACK_OFF = 5;
static const double TIME_TO_START = 10;

static void schedule_restart(Supervisor *supervisor, const char *cause) {
    bool healthy = clock_now() - supervisor->child.started > HEALTHY_RUN;
    supervisor->back_off =
        healthy ? 0 : clamp(2 * supervisor->back_off, FIRST_BACK_OFF, LONGEST_BACK_OFF);
    supervisor->restart_at = clock_now() + supervisor->back_off;
    log_limited(&supervisor->log, "%s %s; restarting it in %.2f s", supervisor->name, cause,
                supervisor->back_off);
}

void supervisor_attend(Supervisor *supervisor, const ArgList *variables) {
    if (child_poll(&supervisor->child)) {
        schedule_restart(supervisor, supervisor->child.fate);
    }
    Error error;
    if (supervisor->child.pid == 0 && supervisor->child.command.count > 0 &&
        clock_now() >= supervisor->restart_at &&
        !child_start(&supervisor->child, variables, &error)) {
        schedule_restart(supervisor, error.text);
    }
}

void supervisor_check_pulse(Supervisor *supervisor, double patience) {
    double since = supervisor->seen > supervisor->child.started
                       ? supervisor->seen
                       : supervisor->child.started + TIME_TO_START;
    if (supervisor->child.pid != 0 && clock_now() - since > patience) {
        log_limited(&supervisor->log, "%s hangs; killing it", supervisor->name);
        supervisor->seen = clock_now();
        child_kill(&supervisor->child);
    }
}
