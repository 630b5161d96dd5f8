// A scripted situation, read from a file. docs/scenarios.md describes the format.
#pragma once

#include "embedded.h"
#include "messages.h"

enum { MAX_GROUPS = 16, MAX_EVENTS = 16, MAX_CONVOY = 12, ALL_LANES = -1, ROAD_NAME_SIZE = 1024 };

extern const Embedded EMBEDDED_SCENARIOS[];

// Each run draws a value between the two.
typedef struct {
    bool given;
    double low, high;
} Range;

typedef struct {
    char name[NAME_SIZE];
    Range lane, ahead, speed_mph, count, spacing, yields;
    Range length, width, lorries, drives;
} Group;

typedef struct {
    char name[NAME_SIZE];
    char cars[REASON_SIZE];
    Range at, gap, on_lane_change, every; // what sets it off
    Range speed_mph, accel, lane, duration;
} Event;

typedef struct {
    char name[NAME_SIZE];
    char description[REASON_SIZE];
    char road[ROAD_NAME_SIZE]; // a built-in one's name, or a path; empty if it has none
    Range version, seconds, start, hazard_at, lane, speed_mph, traffic, final_speed_mph;
    Range speed_limit_mph; // that it is written for
    unsigned checksum;     // of its keys and values, and of its scaling
    int group_count, event_count;
    Group groups[MAX_GROUPS];
    Event events[MAX_EVENTS];
} Scenario;

// `name` is a built-in scenario's, or a file's path.
bool scenario_read(const char *name, Scenario *scenario, Error *error);

// The same for text from text_file_decode, which it changes.
bool scenario_parse(char *text, Scenario *scenario, Error *error);

bool scenario_check_lanes(const Scenario *scenario, int lanes, Error *error);

// Scales a scenario that is written for another speed limit, so that the same hazard arises.
void scenario_fit(Scenario *scenario, double speed_limit);

bool event_moves(const Event *event, const Group *group);

int command_scenarios(int argc, char **argv);
