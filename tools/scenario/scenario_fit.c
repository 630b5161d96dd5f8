// Fits a scenario to the road's speed limit. docs/scenarios.md gives the rules.
#include <zlib.h>

#include "log.h"
#include "scenario.h"
#include "units.h"

static const double USUAL_LIMIT_MPH = 50;

typedef struct {
    double speed, time, distance;
} Scale;

// Under a lower limit the same things happen at the same places, more slowly: shorter distances
// would not hold the cars. Under a higher one the distances grow as braking distances do.
static Scale scale_for(double ratio) {
    return ratio < 1 ? (Scale){ratio, 1 / ratio, 1} : (Scale){ratio, ratio, square(ratio)};
}

static void stretch(Range *range, double factor) {
    range->low *= factor;
    range->high *= factor;
    range->scale = factor;
}

static void apply(Scenario *scenario, Scale scale) {
    stretch(&scenario->speed_mph, scale.speed);
    stretch(&scenario->final_speed_mph, scale.speed);
    stretch(&scenario->seconds, scale.time);
    stretch(&scenario->hazard_at, scale.distance);
    for (int i = 0; i < scenario->group_count; i++) {
        Group *group = &scenario->groups[i];
        stretch(&group->speed_mph, scale.speed);
        stretch(&group->ahead, scale.distance);
        stretch(&group->spacing, scale.distance);
    }
    for (int i = 0; i < scenario->event_count; i++) {
        Event *event = &scenario->events[i];
        stretch(&event->speed_mph, scale.speed);
        stretch(&event->at, scale.time);
        stretch(&event->every, scale.time);
        stretch(&event->gap, scale.distance);
        stretch(&event->duration, scale.time);
    }
}

// A file that names no limit is taken at its word, unless it asks our car to break this one.
static double written_for_mph(const Scenario *scenario, double limit_mph) {
    const double rounding = 1e-9; // from the change of unit
    if (scenario->speed_limit_mph.given) {
        return scenario->speed_limit_mph.low;
    }
    double asked = greater(scenario->speed_mph.high, scenario->final_speed_mph.high);
    if (asked <= limit_mph + rounding) {
        return limit_mph;
    }
    double guess = greater(asked, USUAL_LIMIT_MPH);
    log_line("warning: scenario %s asks %g mph of our car, so it is scaled from a limit of %g to "
             "%g; its `speed_limit_mph` can name another",
             scenario->name, asked, guess, limit_mph);
    return guess;
}

void scenario_fit(Scenario *scenario, double speed_limit) {
    double ratio = speed_limit / MPH / written_for_mph(scenario, speed_limit / MPH);
    if (fabs(ratio - 1) > 1e-6) {
        // A road's ramps and zones stay where they are, and so must the cars.
        apply(scenario, scenario->road[0] ? (Scale){ratio, 1 / ratio, 1} : scale_for(ratio));
        scenario->checksum = crc32(scenario->checksum, (const Bytef *)&ratio, sizeof ratio);
    }
    if (scenario->speed_mph.high * MPH > speed_limit * (1 + 1e-6)) {
        log_once("warning: scenario %s starts our car at %g mph, but it is held to the limit of %g",
                 scenario->name, scenario->speed_mph.high, speed_limit / MPH);
    }
}
