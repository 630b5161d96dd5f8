#include "tracker.h"

// Where frames are further apart than this, a new vehicle cannot wait for a second one.
static const double LONGEST_WAIT = 0.3;
static const double FURTHEST_MATCH = 20;
// A missing vehicle is reported for at most this many times as long as it has been seen.
static const double CREDIT = 3;
// It matters this far ahead at our speed, this near behind, and this many lanes to the side.
static const double MATTERS_TIME = 6;
static const double MATTERS_NEAR = 30;
static const double MATTERS_LANES = 1.6;
enum {
    UNMATCHED = -1,
    FIRST_FRAMES = 2, // in which there is nothing to tell a ghost by
    SCATTERED_HITS = 3,
    MOVED_FRAMES = 2,
    SPARE_IDS = 1000000,
};

typedef struct {
    int count;
    Detection at[MAX_CARS];
    int target_of[MAX_CARS];
    bool seen[MAX_TARGETS];
} Matching;

typedef struct {
    int index;
    double distance;
} Nearest;

void tracker_reset(Tracker *tracker) {
    tracker->frames = tracker->serial = tracker->count = 0;
    memset(tracker->pooled, 0, sizeof tracker->pooled);
}

// Pairs off the rows and targets that are each other's nearest. Returns whether more may follow.
static bool match_nearest(const Tracker *tracker, const World *world, Matching *matching) {
    Nearest to_row[MAX_CARS];
    Nearest to_target[MAX_TARGETS];
    for (int k = 0; k < tracker->count; k++) {
        to_target[k] = (Nearest){UNMATCHED, INFINITY};
    }
    for (int i = 0; i < matching->count; i++) {
        to_row[i] = (Nearest){UNMATCHED, INFINITY};
        for (int k = 0; k < tracker->count && matching->target_of[i] == UNMATCHED; k++) {
            const Target *target = &tracker->targets[k];
            if (matching->seen[k] ||
                fabs(road_ahead(world->road, target->s, matching->at[i].seen.s)) > FURTHEST_MATCH) {
                continue;
            }
            double distance = target_distance(target, world, &matching->at[i]);
            to_row[i] = distance < to_row[i].distance ? (Nearest){k, distance} : to_row[i];
            to_target[k] = distance < to_target[k].distance ? (Nearest){i, distance} : to_target[k];
        }
    }
    bool contested = false;
    for (int i = 0; i < matching->count; i++) {
        int k = to_row[i].index;
        if (k != UNMATCHED && to_target[k].index == i) {
            matching->target_of[i] = k;
            matching->seen[k] = true;
        } else {
            contested |= k != UNMATCHED;
        }
    }
    return contested;
}

static void match(const Tracker *tracker, const World *world, const Telemetry *telemetry,
                  Matching *matching) {
    matching->count = 0;
    for (const Car *car = telemetry->cars; car < telemetry->cars + telemetry->car_count; car++) {
        Detection *detection = &matching->at[matching->count];
        detection->car = car;
        matching->target_of[matching->count] = UNMATCHED;
        matching->count += estimate_measure(world, telemetry, car, &detection->seen);
    }
    memset(matching->seen, 0, sizeof matching->seen);
    while (match_nearest(tracker, world, matching)) {
    }
}

// Whether its id is on a row that no vehicle of ours accounts for. That is how a simulator shows
// that it has put a car somewhere else.
static bool is_elsewhere(const Tracker *tracker, const Telemetry *telemetry, const Target *target) {
    int rows = 0;
    for (int i = 0; i < telemetry->car_count; i++) {
        rows += telemetry->cars[i].id == target->car.id;
    }
    for (const Target *it = tracker->targets; it < tracker->targets + tracker->count; it++) {
        rows -= it->unseen == 0 && it->hits > MOVED_FRAMES && it->car.id == target->car.id;
    }
    return rows > 0;
}

static double d_of(const Target *target) {
    return target->filters[ACROSS].mean[PLACE];
}

// Two vehicles cannot be in one place.
static bool is_displaced(const Tracker *tracker, const World *world, const Target *target) {
    Size size = size_or_usual(world, target->car.length, target->car.width);
    for (const Target *it = tracker->targets; it < tracker->targets + tracker->count; it++) {
        if (it->confirmed && it->unseen < target->unseen &&
            fabs(d_of(it) - d_of(target)) < size.width / 2 &&
            fabs(road_ahead(world->road, it->s, target->s)) < size.length / 2) {
            return true;
        }
    }
    return false;
}

static bool matters(const World *world, const Telemetry *telemetry, const Target *target) {
    double ahead = road_ahead(world->road, telemetry->s, target->s);
    return ahead > -MATTERS_NEAR && ahead < MATTERS_NEAR + MATTERS_TIME * telemetry->speed &&
           (target_crosses(target, world) ||
            fabs(d_of(target) - telemetry->d) < MATTERS_LANES * world->settings.lane_width);
}

static bool has_gone(const Tracker *tracker, const World *world, const Telemetry *telemetry,
                     Target *target) {
    const Tuning *tuning = &world->tuning;
    target->moved_frames += is_elsewhere(tracker, telemetry, target);
    return target->moved_frames >= MOVED_FRAMES || is_displaced(tracker, world, target) ||
           target->unseen > (matters(world, telemetry, target) ? tuning->track_memory
                                                               : tuning->far_track_memory);
}

// Keeps room for `wanted` new ones.
static void forget(Tracker *tracker, const World *world, const Telemetry *telemetry,
                   const Matching *matching, int wanted) {
    bool gone[MAX_TARGETS];
    int excess = tracker->count + wanted - MAX_TARGETS;
    for (int k = 0; k < tracker->count; k++) {
        Target *target = &tracker->targets[k];
        gone[k] = !matching->seen[k] && (has_gone(tracker, world, telemetry, target) ||
                                         (excess > 0 && !target->confirmed));
        excess -= gone[k];
    }
    int kept = 0;
    for (int k = 0; k < tracker->count; k++) {
        if (gone[k] || (!matching->seen[k] && excess-- > 0)) {
            continue;
        }
        if (kept++ < k) {
            tracker->targets[kept - 1] = tracker->targets[k];
        }
    }
    tracker->count = kept;
}

static bool has_id(const Telemetry *telemetry, int id) {
    for (int i = 0; i < telemetry->track_count; i++) {
        if (telemetry->tracks[i].id == id) {
            return true;
        }
    }
    return false;
}

static void report(Target *target, const World *world, Telemetry *telemetry) {
    Estimate estimate = target_estimate(target, world);
    target->reported = true;
    if (telemetry->track_count < MAX_CARS && estimate_is_near_road(world, &estimate)) {
        estimate.id = has_id(telemetry, estimate.id) ? target->spare_id : estimate.id;
        telemetry->tracks[telemetry->track_count++] = estimate;
    }
}

// Those that were seen come first, so that they keep their rows' ids.
static void report_all(Tracker *tracker, const World *world, double dt, Telemetry *telemetry) {
    bool at_once = tracker->frames < FIRST_FRAMES || dt > LONGEST_WAIT;
    const Target *end = tracker->targets + tracker->count;
    telemetry->tracked = true;
    telemetry->track_count = 0;
    for (Target *it = tracker->targets; it < end; it++) {
        if (it->unseen == 0 && (it->confirmed || it->reported || at_once)) {
            report(it, world, telemetry);
        }
    }
    for (Target *it = tracker->targets; it < end; it++) {
        if (it->unseen > 0 && it->reported && it->unseen <= CREDIT * greater(it->watched, dt)) {
            report(it, world, telemetry);
        }
    }
}

// A vehicle is believed once it is seen in three frames, or under one id in two running.
static void take_match(Tracker *tracker, const World *world, double dt, const Detection *detection,
                       Target *target) {
    bool same_id = detection->car->id == target->car.id;
    bool running = same_id && target->missed == 0;
    target_update(target, world, detection, tracker->pooled);
    target->confirmed |= running || target->hits >= SCATTERED_HITS;
    target->watched += dt;
}

static void add_target(Tracker *tracker, const World *world, double dt,
                       const Detection *detection) {
    Target *target = &tracker->targets[tracker->count++];
    *target = target_begin(world, detection, tracker->pooled);
    target->watched = dt;
    tracker->serial = (tracker->serial + 1) % SPARE_IDS;
    target->spare_id = -2 - tracker->serial; // -1 stands for no vehicle
}

void tracker_update(Tracker *tracker, const World *world, double dt, Telemetry *telemetry) {
    const double instant = 1e-6; // so that only what this frame has shown has been unseen for 0
    dt = greater(dt, instant);
    for (int k = 0; k < tracker->count; k++) {
        target_predict(&tracker->targets[k], world, dt);
    }
    Matching matching;
    match(tracker, world, telemetry, &matching);
    int unmatched = 0;
    for (int i = 0; i < matching.count; i++) {
        if (matching.target_of[i] == UNMATCHED) {
            unmatched++;
        } else {
            take_match(tracker, world, dt, &matching.at[i],
                       &tracker->targets[matching.target_of[i]]);
        }
    }
    forget(tracker, world, telemetry, &matching, unmatched);
    for (int i = 0; i < matching.count; i++) {
        if (matching.target_of[i] == UNMATCHED) {
            add_target(tracker, world, dt, &matching.at[i]);
        }
    }
    report_all(tracker, world, dt, telemetry);
    tracker->frames += tracker->frames < FIRST_FRAMES;
}
