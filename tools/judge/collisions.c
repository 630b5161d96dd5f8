#include "collisions.h"

#include "blame.h"
#include "conduct.h"
#include "traffic_rules.h"

// A car that moves further than this in a tick has been put somewhere else.
static const double LONGEST_STEP = 5;
// Beyond this distance, the straight line to a car no longer says whether it is ahead.
static const double SIGHT = 150;
enum { SAME_COLLISION = 50 }; // ticks

typedef struct {
    const char *name, *words;
} Term;

static const char *const CONTACT_NAMES[CONTACTS] = {"front", "rear", "side"};
static const Term OUR_TERMS[OUR_MOVES] = {
    {"stood", "as we stood in our lane"},
    {"kept-lane", "while we were in our lane"},
    {"changed-lane", "as we changed lane"},
    {"turned-back", "as we turned back from a lane change"},
};
static const Term ITS_TERMS[ITS_MOVES] = {
    {"stood", ", which stood,"},
    {"drove-on", ""},
    {"braked", ", which had braked,"},
    {"cut-in", ", which had cut in,"},
};
static const char *const BREACH_NAMES[BREACH_KINDS] = {"braking", "acceleration", "sideways",
                                                       "following", "crossing"};
_Static_assert(COUNT_OF(MEMBER(Incident, rules_broken)) == BREACH_KINDS, "room for every rule");

static void extend(Trail *trail, const Settings *settings, const Vehicle *car) {
    trail_add(trail, (Pose){vehicle_footprint(settings, car), vehicle_velocity(car), car->place.d});
}

static void follow_all(Collisions *collisions, const Highway *highway) {
    extend(&collisions->ours, &highway->settings, &highway->ours);
    for (int i = 0; i < highway->count; i++) {
        Neighbour *other = &collisions->others[i];
        const Vehicle *car = &highway->cars[i];
        if (i >= collisions->count ||
            point_distance(trail_ago(&other->trail, 0)->box.at, car->at) > LONGEST_STEP) {
            other->trail.count = other->touched = 0;
            other->touching = false;
        }
        extend(&other->trail, &highway->settings, car);
    }
    collisions->count = highway->count;
}

void collisions_init(Collisions *collisions, const Highway *highway) {
    collisions->ours.count = collisions->count = 0;
    follow_all(collisions, highway);
}

// At their present speeds, if one is in line behind the other.
static double time_to_collision(const Pose *ours, const Pose *its) {
    if (fabs(its->d - ours->d) >= ours->box.outline.side + its->box.outline.side) {
        return INFINITY;
    }
    Spacing spacing = spacing_of(&ours->box, &its->box, its->d - ours->d);
    double closing = (pose_speed(ours) - pose_speed(its)) * (spacing.ahead ? 1 : -1);
    return closing > 0 && spacing.gap > 0 && spacing.gap < SIGHT ? spacing.gap / closing : INFINITY;
}

// A least that is NAN has had nothing to measure yet.
static void lower(double *least, double value) {
    *least = value < INFINITY && !(*least < value) ? value : *least;
}

void collisions_watch(Collisions *collisions, const Highway *highway, Scorecard *card) {
    follow_all(collisions, highway);
    const Pose *ours = trail_ago(&collisions->ours, 0);
    for (int i = 0; i < highway->count; i++) {
        const Pose *its = trail_ago(&collisions->others[i].trail, 0);
        if (!highway->cars[i].on_road) {
            continue;
        }
        double reach = footprint_reach(&ours->box) + footprint_reach(&its->box);
        if (!(card->least_gap < point_distance(ours->box.at, its->box.at) - reach)) {
            lower(&card->least_gap, footprints_distance(&ours->box, &its->box));
        }
        lower(&card->least_ttc, card->least_gap == 0 ? 0 : time_to_collision(ours, its));
    }
}

static const char *verb_for(const Blame *blame) {
    if (blame->contact == CONTACT_REAR) {
        return blame->ours && blame->its_move == IT_STOOD ? "grazed" : "struck from behind by";
    }
    if (blame->contact == CONTACT_FRONT) {
        return blame->ours ? "ran into" : "struck in front by";
    }
    return blame->ours ? "side-swiped" : "side-swiped by";
}

static void describe(const Encounter *encounter, Incident *incident) {
    Blame blame = blame_of(encounter);
    text_copy(incident->fault, NAME_SIZE, blame.ours ? "ours" : "other");
    text_copy(incident->contact, NAME_SIZE, CONTACT_NAMES[blame.contact]);
    text_copy(incident->our_move, NAME_SIZE, OUR_TERMS[blame.our_move].name);
    text_copy(incident->its_move, NAME_SIZE, ITS_TERMS[blame.its_move].name);
    incident->impact_speed = blame.impact_speed;
    text_format(incident->detail, sizeof incident->detail,
                "%s car %d%s %s; we did %.0f mph, it %.0f", verb_for(&blame), incident->car,
                ITS_TERMS[blame.its_move].words, OUR_TERMS[blame.our_move].words,
                pose_speed(trail_ago(encounter->ours, 0)) / MPH,
                pose_speed(trail_ago(encounter->its, 0)) / MPH);
    Breaches breaches = conduct_of(encounter);
    for (BreachKind kind = 0; kind < BREACH_KINDS; kind++) {
        if (breaches.of[kind] > 0) {
            text_copy(incident->rules_broken[incident->broken_count++], NAME_SIZE,
                      BREACH_NAMES[kind]);
            incident->breach = greater(incident->breach, breaches.of[kind]);
        }
    }
    text_copy(incident->rules, NAME_SIZE, incident->broken_count > 0 ? "broken" : "kept");
}

static bool began_in_touch(const Encounter *encounter) {
    return encounter->its->count == 1 || footprints_touch(&trail_ago(encounter->ours, 1)->box,
                                                          &trail_ago(encounter->its, 1)->box);
}

bool collisions_find(Collisions *collisions, const Highway *highway, int car, int tick,
                     Incident *incident) {
    Neighbour *other = &collisions->others[car];
    bool was_touching = other->touching;
    other->touching = vehicles_touch(&highway->settings, &highway->ours, &highway->cars[car]);
    bool lately = other->touched > 0 && tick - other->touched <= SAME_COLLISION;
    other->touched = other->touching ? tick : other->touched;
    if (!other->touching || was_touching) {
        return false;
    }
    Encounter encounter = {&collisions->ours, &other->trail, TICK, highway->settings.lane_width};
    *incident = (Incident){.car = car, .fault = "other"};
    if (began_in_touch(&encounter)) {
        text_format(incident->detail, sizeof incident->detail, "car %d started on top of ours",
                    car);
    } else {
        describe(&encounter, incident);
    }
    // Bumping again is the same collision, unless this time it is our doing.
    bool ours = text_equal(incident->fault, "ours");
    bool is_new = !lately || (ours && !other->ours);
    other->ours = is_new ? ours : other->ours;
    return is_new;
}
