#include "swap.h"

#include "process.h"

static const double TIME_TO_JOIN = 10;
// Long enough for a newcomer that answers badly to have been sent to the back.
static const double TRIAL = 0.6;

static void copy_slices(const Slice *slices, int count, ArgList *words) {
    for (int i = 0; i < count; i++) {
        arg_list_add(words, "%.*s", (int)slices[i].size, slices[i].bytes);
    }
}

static void describe_newcomer(const Order *order, const Child *old, Child *newcomer) {
    if (order->word_count == 0) {
        arg_list_add_all(&newcomer->command, old->command.at);
        arg_list_add_all(&newcomer->environment, old->environment.at);
        newcomer->folder = old->folder ? strdup(old->folder) : NULL;
        return;
    }
    copy_slices(order->command, order->word_count, &newcomer->command);
    copy_slices(order->environment, order->variable_count, &newcomer->environment);
    newcomer->folder = order->folder.size ? strndup(order->folder.bytes, order->folder.size) : NULL;
}

static int joins_of(const StageStatus *stage) {
    bool ever = stage->instances > 0 || stage->restarts > 0 || stage->answered > 0;
    return ever ? stage->restarts + 1 : 0;
}

bool swap_begin(Swap *swap, Supervisor *supervisor, StageId stage, const Order *order,
                const Status *status, const ArgList *variables, Error *error) {
    if (stage == STAGE_COUNT) { // two bridges cannot share a port, so the old one goes first
        swap->joined = clock_now();
        child_stop(&supervisor->child);
    } else if (order->word_count == 0 && supervisor->child.command.count == 0) {
        return FAIL(error, "the stack was started --without %s, so restart that yourself",
                    supervisor->name);
    } else {
        swap->joins = joins_of(&status->stages[stage]);
        swap->joined = 0;
        describe_newcomer(order, &supervisor->child, &swap->newcomer);
        if (!child_start(&swap->newcomer, variables, error)) {
            child_free(&swap->newcomer);
            return FAIL_IN(error, "the old %s stays", supervisor->name);
        }
    }
    swap->supervisor = supervisor;
    swap->stage = stage;
    return true;
}

static bool attend_bridge(const Swap *swap, const Status *status, double fresh, bool *ok,
                          Error *outcome) {
    const Child *bridge = &swap->supervisor->child;
    bool young = status->uptime < clock_now() - swap->joined;
    *ok = bridge->started > swap->joined && fresh > bridge->started && young;
    error_set(outcome, *ok ? "the bridge has restarted" : "the bridge has not come back");
    return *ok || clock_now() - swap->joined > TIME_TO_JOIN;
}

static void succeed(Swap *swap, const StageStatus *stage, Error *outcome) {
    child_free(&swap->leaver);
    swap->leaver = swap->supervisor->child;
    swap->supervisor->child = swap->newcomer;
    swap->newcomer = (Child){0};
    child_stop(&swap->leaver);
    error_set(outcome, "%s is now '%s'", stage->name, stage->strategy);
}

static bool attend_stage(Swap *swap, const StageStatus *stage, bool *ok, Error *outcome) {
    double now = clock_now();
    bool has_joined = joins_of(stage) > swap->joins;
    bool leads = has_joined && stage->serial > swap->joins && text_equal(stage->health, "ok");
    swap->joined = leads && swap->joined == 0 ? now : swap->joined;
    *ok = false;
    if (child_poll(&swap->newcomer)) {
        error_set(outcome, "the new one %s; see the stack's log", swap->newcomer.fate);
    } else if (has_joined && !leads) {
        error_set(outcome, "the new one's answers were late or bad; see the stack's log");
    } else if (!has_joined && now - swap->newcomer.started > TIME_TO_JOIN) {
        error_set(outcome, "the new one did not join within %.0f s", TIME_TO_JOIN);
    } else if (leads && now - swap->joined > TRIAL) {
        *ok = true;
        succeed(swap, stage, outcome);
        return true;
    } else {
        return false;
    }
    error_prefix(outcome, "the old %s stays", stage->name);
    child_kill(&swap->newcomer);
    child_free(&swap->newcomer);
    return true;
}

bool swap_attend(Swap *swap, const Status *status, double fresh, bool *ok, Error *outcome) {
    child_poll(&swap->leaver);
    bool ended =
        swap->supervisor && (swap->stage == STAGE_COUNT
                                 ? attend_bridge(swap, status, fresh, ok, outcome)
                                 : attend_stage(swap, &status->stages[swap->stage], ok, outcome));
    swap->supervisor = ended ? NULL : swap->supervisor;
    return ended;
}

void swap_free(Swap *swap) {
    child_free(&swap->newcomer);
    child_free(&swap->leaver);
}
