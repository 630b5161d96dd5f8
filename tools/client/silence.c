#include "silence.h"

#include "process.h"

// Time enough for a planner to be restarted, where more would be of no use.
static const double BRIEF_TIMEOUT = 10;
static const double SLOW_REPLY = 1;

void silence_begin(Silence *silence) {
    silence->since = silence->since != 0 ? silence->since : clock_now();
}

// The bridge answers for a stage that hangs, but in lockstep a lap of such answers takes a day.
void silence_end(Silence *silence, bool real_frame, const Credits *credits, double seconds) {
    silence->ever_answered = true;
    silence->hang_ups = 0;
    if (silence->late_stage && !real_frame) {
        return; // no stage is asked about a null frame
    }
    silence->late_stage = NULL;
    for (int stage = STAGE_COUNT - 1; credits->known && seconds > SLOW_REPLY && stage >= 0;
         stage--) {
        silence->late_stage = credits->used[stage] ? silence->late_stage : STAGE_NAMES[stage];
    }
    silence->since = silence->late_stage ? silence->since : 0;
}

static void explain_no_answer(const Link *link, Error *error) {
    const char *stray = link_stray_text(link);
    if (*stray && !text_starts_with(stray, "0{")) {
        text_append(error->text, sizeof error->text,
                    ". It sent '%s', where a reply begins 42[\"control\"", stray);
    } else {
        text_append(error->text, sizeof error->text,
                    ". %s python-socketio 5 waits for a handshake that this protocol never sends: "
                    "use python-socketio 4 with python-engineio 3, or a plain WebSocket",
                    *stray ? "It opened as a Socket.IO server does, and" : "One cause is that");
    }
}

bool silence_check(const Silence *silence, const Link *link, bool over, Error *error) {
    bool hopeless = over || (!silence->ever_answered && silence->hang_ups > 0);
    double timeout = hopeless ? lesser(silence->timeout, BRIEF_TIMEOUT) : silence->timeout;
    double lasted = clock_now() - silence->since;
    if (silence->since == 0 || lasted <= timeout) {
        return true;
    }
    if (link_unreachable(link)) {
        error_set(error, "no planner for %.0f s: it went away during the drive, and %s", lasted,
                  link_trouble(link));
    } else if (!silence->ever_answered) {
        error_set(error, "the planner answered no frame in %.0f s%s", lasted,
                  silence->hang_ups > 0 ? ", and closed the connection" : "");
        explain_no_answer(link, error);
    } else if (silence->hang_ups > 1 || link_state(link) != LINK_UP) {
        error_set(error, "the planner closed the connection, and has not answered for %.0f s",
                  lasted);
    } else if (silence->late_stage) {
        error_set(error, "the %s stage has missed every deadline for %.0f s", silence->late_stage,
                  lasted);
    } else {
        error_set(error, "the planner left a frame unanswered for %.0f s; --timeout allows longer",
                  lasted);
    }
    return false;
}
