#include "shrink.h"

// The file goes on for this long after a collision, to show it.
static const double AFTERMATH_SECONDS = 2;
static const double FINEST_BREACH = 0.02;

typedef struct {
    const Quarry *quarry;
    Finding *finding;
    Scenario scenario; // the smallest so far
    bool failed;
    Error *error;
} Shrinking;

// Keeps the smaller scenario if it shows the same.
static bool try_smaller(Shrinking *shrinking, const Scenario *smaller) {
    Finding found = *shrinking->finding;
    shrinking->failed =
        shrinking->failed || !trial_run(shrinking->quarry, smaller, &found, shrinking->error);
    if (shrinking->failed || !text_equal(found.kind, shrinking->finding->kind)) {
        return false;
    }
    *shrinking->finding = found;
    shrinking->scenario = *smaller;
    return true;
}

static void remove_event(Scenario *scenario, int index) {
    memmove(scenario->events + index, scenario->events + index + 1,
            (--scenario->event_count - index) * sizeof(Event));
}

// A car's name is its id, by which the judge calls it, and its events' names begin with that.
static void renumber(Scenario *scenario, int car) {
    Group *group = &scenario->groups[car];
    for (Event *event = scenario->events; event < scenario->events + scenario->event_count;
         event++) {
        if (event_moves(event, group)) {
            event->name[0] = event->cars[0] = (char)('0' + car);
        }
    }
    group->name[0] = (char)('0' + car);
}

static void remove_car(Scenario *scenario, int index) {
    for (int i = scenario->event_count - 1; i >= 0; i--) {
        if (event_moves(&scenario->events[i], &scenario->groups[index])) {
            remove_event(scenario, i);
        }
    }
    memmove(scenario->groups + index, scenario->groups + index + 1,
            (--scenario->group_count - index) * sizeof(Group));
    for (int car = index; car < scenario->group_count; car++) {
        renumber(scenario, car);
    }
}

static bool try_fewer(Shrinking *shrinking) {
    bool fewer = false;
    for (int i = shrinking->scenario.group_count - 1; i >= 0; i--) {
        Scenario smaller = shrinking->scenario;
        remove_car(&smaller, i);
        fewer |= try_smaller(shrinking, &smaller);
    }
    for (int i = shrinking->scenario.event_count - 1; i >= 0; i--) {
        Scenario smaller = shrinking->scenario;
        remove_event(&smaller, i);
        fewer |= try_smaller(shrinking, &smaller);
    }
    return fewer;
}

static bool try_plainer(Shrinking *shrinking) {
    bool plainer = false;
    Scenario smaller = shrinking->scenario;
    if (smaller.road[0]) { // its lanes stay
        smaller.road[0] = '\0';
        Error error;
        int lanes = 1;
        while (!scenario_check_lanes(&smaller, lanes, &error)) {
            lanes++;
        }
        text_format(smaller.settings.lanes, NAME_SIZE, "%d", lanes);
        plainer |= try_smaller(shrinking, &smaller);
    }
    smaller = shrinking->scenario;
    smaller.lag = (Range){0};
    plainer |= shrinking->scenario.lag.given && try_smaller(shrinking, &smaller);
    for (int i = 0; i < shrinking->scenario.group_count; i++) {
        smaller = shrinking->scenario;
        smaller.groups[i].length = smaller.groups[i].width = (Range){0};
        plainer |= shrinking->scenario.groups[i].length.given && try_smaller(shrinking, &smaller);
    }
    return plainer;
}

// By bisection, for one car.
static bool try_less_breach(Shrinking *shrinking, int car) {
    double first = shrinking->scenario.groups[car].breach.low;
    Scenario smaller = shrinking->scenario;
    smaller.groups[car].breach = (Range){0};
    if (first == 0 || try_smaller(shrinking, &smaller)) {
        return first > 0;
    }
    double high = first;
    for (double low = 0; high - low > FINEST_BREACH;) {
        double middle = round((low + high) * 50) / 100;
        smaller.groups[car].breach = range_of(middle);
        *(try_smaller(shrinking, &smaller) ? &high : &low) = middle;
    }
    return high < first;
}

static void try_shorter(Shrinking *shrinking) {
    const Incident *incident = &shrinking->finding->incident;
    if (text_equal(incident->kind, INCIDENT_NAMES[INCIDENT_COLLISION])) {
        Scenario smaller = shrinking->scenario;
        smaller.seconds = range_of(ceil(incident->time + AFTERMATH_SECONDS));
        smaller.final_speed_mph = (Range){0};
        try_smaller(shrinking, &smaller);
    }
}

bool shrink(const Quarry *quarry, Finding *finding, Error *error) {
    Shrinking shrinking = {quarry, finding, .error = error};
    if (!finding_read_scenario(finding, &shrinking.scenario, error)) {
        return false;
    }
    shrinking.scenario.speed_limit_mph = (Range){0}; // reading filled it in from the settings
    for (bool smaller = true; smaller;) {
        smaller = try_fewer(&shrinking) || try_plainer(&shrinking);
        for (int car = 0; !smaller && car < shrinking.scenario.group_count; car++) {
            smaller = try_less_breach(&shrinking, car);
        }
    }
    try_shorter(&shrinking);
    finding->shrunk = !shrinking.failed;
    return finding->shrunk;
}
