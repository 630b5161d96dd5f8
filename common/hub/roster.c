#include "roster.h"

#include "units.h"

// Each frame's share in the reported latency, and how fast an old peak is forgotten.
static const double LATENCY_WEIGHT = 0.05;
static const double PEAK_DECAY = 0.995;
// Any process may be held up once by a busy machine.
enum { FAULTS_FORGIVEN = 3 };

static void move(Roster *roster, int from, int to) {
    Instance moved = roster->line[from];
    for (int step = to > from ? 1 : -1; from != to; from += step) {
        roster->line[from] = roster->line[from + step];
    }
    roster->line[to] = moved;
}

static void drop(Roster *roster, int index) {
    move(roster, index, roster->count - 1);
    Instance *gone = &roster->line[--roster->count];
    buffer_free(&gone->identity);
    buffer_free(&gone->answer);
}

void roster_free(Roster *roster) {
    while (roster->count > 0) {
        drop(roster, 0);
    }
}

Instance *roster_find(Roster *roster, Slice identity) {
    for (int i = 0; i < roster->count; i++) {
        if (slice_equal(buffer_slice(&roster->line[i].identity), identity)) {
            return &roster->line[i];
        }
    }
    return NULL;
}

static Instance *admit(Roster *roster, Slice identity, double now) {
    Instance *newcomer = &roster->line[roster->count++];
    *newcomer = (Instance){.serial = ++roster->joins, .heard = now};
    buffer_set(&newcomer->identity, identity.bytes, identity.size);
    move(roster, roster->count - 1, 0);
    return &roster->line[0];
}

bool roster_greet(Roster *roster, Slice identity, const Hello *hello, double now) {
    const char *name = STAGE_NAMES[roster->stage];
    Instance *known = roster_find(roster, identity);
    if (known && hello->leaving) {
        drop(roster, (int)(known - roster->line));
    }
    if (known || hello->leaving) {
        return false;
    }
    if (roster->count == MAX_INSTANCES) {
        log_limited(&roster->comings, "%s has %d instances, so one more must wait", name,
                    MAX_INSTANCES);
        return false;
    }
    text_copy(admit(roster, identity, now)->strategy, NAME_SIZE, hello->strategy);
    if (roster->joins > 1) {
        log_limited(&roster->comings, "%s '%s' joined", name, hello->strategy);
    }
    return true;
}

void roster_drop_silent(Roster *roster, double heard_before) {
    for (int i = roster->count - 1; i >= 0; i--) {
        if (roster->line[i].heard < heard_before) {
            log_limited(&roster->comings, "%s '%s' has gone silent", STAGE_NAMES[roster->stage],
                        roster->line[i].strategy);
            roster->missed += roster->line[i].verdict == VERDICT_AWAITED;
            drop(roster, i);
        }
    }
}

void roster_open_round(Roster *roster) {
    for (int i = 0; i < roster->count; i++) {
        roster->line[i].verdict = VERDICT_AWAITED;
    }
}

void roster_reject(Roster *roster, Instance *instance, const Error *why) {
    roster->rejected++;
    log_limited(&roster->faults, "rejected what %s '%s' sent: %s", STAGE_NAMES[roster->stage],
                instance->strategy, why->text);
    if (instance->verdict == VERDICT_AWAITED) {
        instance->verdict = VERDICT_BAD;
    }
}

bool roster_decided(const Roster *roster) {
    for (int i = 0; i < roster->count; i++) {
        Verdict verdict = roster->line[i].verdict;
        if (verdict == VERDICT_GOOD || verdict == VERDICT_AWAITED) {
            return verdict == VERDICT_GOOD;
        }
    }
    return true;
}

static void credit(Roster *roster, Instance *instance) {
    instance->faults = 0;
    roster->latency =
        mix(roster->latency, instance->latency, roster->answered ? LATENCY_WEIGHT : 1);
    roster->latency_peak = greater(roster->latency_peak * PEAK_DECAY, instance->latency);
    roster->answered++;
}

const Instance *roster_close_round(Roster *roster) {
    Instance *used = NULL;
    for (int at = 0, left = roster->count; left > 0 && !used; left--) {
        Instance *instance = &roster->line[at];
        if (instance->verdict == VERDICT_GOOD) {
            used = instance;
            credit(roster, used);
        } else if (instance->verdict == VERDICT_UNASKED) {
            at++;
        } else {
            if (instance->verdict == VERDICT_AWAITED) {
                roster->missed++;
                log_limited(&roster->faults, "%s '%s' missed its deadline",
                            STAGE_NAMES[roster->stage], instance->strategy);
            }
            if (++instance->faults >= FAULTS_FORGIVEN) {
                move(roster, at, roster->count - 1);
            } else {
                at++;
            }
        }
    }
    for (int i = 0; i < roster->count; i++) {
        roster->line[i].verdict = VERDICT_UNASKED;
    }
    return used;
}

void roster_report(const Roster *roster, StageStatus *status) {
    const Instance *front = roster->count > 0 ? &roster->line[0] : NULL;
    *status = (StageStatus){
        .instances = roster->count,
        .serial = front ? front->serial : 0,
        .restarts = roster->joins > 0 ? roster->joins - 1 : 0,
        .answered = roster->answered,
        .missed = roster->missed,
        .rejected = roster->rejected,
        .latency = (float)roster->latency,
        .latency_peak = (float)roster->latency_peak,
    };
    const char *health = front && front->faults >= FAULTS_FORGIVEN ? "failing" : "ok";
    text_copy(status->name, NAME_SIZE, STAGE_NAMES[roster->stage]);
    text_copy(status->strategy, NAME_SIZE, front ? front->strategy : "");
    text_copy(status->health, NAME_SIZE, front ? health : "away");
}
