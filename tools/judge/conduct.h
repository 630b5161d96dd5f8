// Whether the other vehicle had kept the rules of traffic_rules.h, towards our car.
#pragma once

#include "trail.h"

typedef enum {
    BREACH_BRAKING,
    BREACH_ACCELERATION,
    BREACH_SIDEWAYS,
    BREACH_FOLLOWING,
    BREACH_CROSSING,
    BREACH_KINDS,
} BreachKind;

// For each rule, the share by which it went over the limit or fell short of the gap; 0 if it kept
// the rule.
typedef struct {
    double of[BREACH_KINDS];
} Breaches;

Breaches conduct_of(const Encounter *encounter);
