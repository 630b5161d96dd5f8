// The result of one judged drive. docs/simulator.md explains its fields.
#pragma once

#include "histogram.h"
#include "messages.h"

enum { LISTED_INCIDENTS = 20 };

typedef enum {
    INCIDENT_COLLISION,
    INCIDENT_SPEED,
    INCIDENT_ACCELERATION,
    INCIDENT_JERK,
    INCIDENT_LANE,
    INCIDENT_STALLED, // ours alone: the drive was not finished, or a scenario ended too slow
    INCIDENT_KINDS,
} IncidentKind;

extern const char *const INCIDENT_NAMES[INCIDENT_KINDS];

typedef struct {
    char kind[NAME_SIZE];
    char fault[NAME_SIZE]; // "ours" or "other"
    char detail[REASON_SIZE];
    double time, distance;
    double x, y, s, d;
} Incident;

typedef struct {
    int seed;
    bool clean;
    double distance, time, mean_speed_mph;
    double best_distance; // without an incident
    int incident_count, our_incident_count;
    int listed;
    Incident incidents[LISTED_INCIDENTS];
    double peak_speed_mph, peak_accel, peak_jerk; // by the judge's measures
    double strict_accel, strict_jerk, rms_jerk;
    int lane_changes;
    int frames, redials;
    int sumo_collisions;
    Quantiles reply_ms;
} Scorecard;

extern const Schema INCIDENT_SCHEMA;
extern const Schema SCORECARD_SCHEMA;

void incident_print(const Incident *incident);
void scorecard_print(const Scorecard *card);
