#include "deadlines.h"

// A solid line that reaches this near to a deadline brings it forward.
static const double TOO_SHORT = 30;

static Deadline deadline_of(const Inputs *inputs, const Layout *near, const Stretch *stretch) {
    const World *world = inputs->world;
    bool goal = stretch->is == STRETCH_GOAL;
    Deadline deadline = {goal ? stretch->to : stretch->from, goal ? stretch : NULL};
    if (stretch->latest > 0) { // its time may be up before its road is
        double time = greater(stretch->latest - inputs->telemetry->tick * TICK, 1);
        deadline.s = clamp(time * greater(inputs->telemetry->speed, 1), stretch->from, stretch->to);
    }
    for (int lane = 0; lane < world->settings.lanes; lane++) {
        int outside = abs(lane - clamp_int(lane, stretch->lane, stretch->last_lane));
        if (goal) {
            deadline.changes[lane] = outside;
        } else if (outside == 0) {
            deadline.changes[lane] =
                layout_changes_to_open(near, &world->settings, lane, deadline.s);
        }
    }
    EACH_STRETCH (line, near) {
        if (line->is == STRETCH_SOLID && line->from > 0 && line->to + TOO_SHORT > deadline.s &&
            deadline.changes[line->lane] != deadline.changes[line->last_lane]) {
            deadline.s = lesser(deadline.s, line->from);
        }
    }
    return deadline;
}

void deadlines_find(const Inputs *inputs, const Layout *near, Deadlines *deadlines) {
    deadlines->count = 0;
    EACH_STRETCH (stretch, near) {
        if (!(stretch->is == STRETCH_GOAL && stretch->to > 0) &&
            !(stretch->is == STRETCH_CLOSED && stretch->from > 0)) {
            continue;
        }
        Deadline deadline = deadline_of(inputs, near, stretch);
        for (int i = 0; i < deadlines->count; i++) {
            if (deadline.s < deadlines->at[i].s) {
                Deadline bumped = deadlines->at[i];
                deadlines->at[i] = deadline;
                deadline = bumped;
            }
        }
        if (deadlines->count < MOST_DEADLINES) {
            deadlines->at[deadlines->count++] = deadline;
        }
    }
}

double deadlines_lateness(const Deadlines *deadlines, const World *world, int lane, double s) {
    double lateness = 0;
    for (const Deadline *due = deadlines->at; due < deadlines->at + deadlines->count; due++) {
        double changes_in_hand = (due->s - s) / (world->tuning.change_notice * world->cruise);
        if (changes_in_hand >= 0) {
            lateness += greater(due->changes[lane] - changes_in_hand, 0);
        }
    }
    return lateness;
}

double deadlines_speed(const Deadlines *deadlines, const World *world, int lane, double s) {
    // Half of a change is spent in finding a gap. Any slower than this, we would be in the way.
    double each = 2 * world->tuning.clearing_time;
    double slowest = world->cruise / 3;
    double speed = INFINITY;
    for (const Deadline *due = deadlines->at; due < deadlines->at + deadlines->count; due++) {
        if (due->goal && due->goal->latest == 0 && due->changes[lane] > 0 && due->s > s) {
            speed = lesser(speed, greater((due->s - s) / (due->changes[lane] * each), slowest));
        }
    }
    return speed;
}

const Stretch *deadlines_missed(const Deadlines *deadlines, int lane, double from, double to) {
    for (const Deadline *due = deadlines->at; due < deadlines->at + deadlines->count; due++) {
        if (due->goal && due->changes[lane] > 0 && from < due->s && to >= due->s) {
            return due->goal;
        }
    }
    return NULL;
}
