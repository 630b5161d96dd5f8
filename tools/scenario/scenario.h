// A scripted situation, read from a file. docs/scenarios.md describes the format.
#pragma once

#include "embedded.h"
#include "flags.h"
#include "messages.h"

enum {
    MAX_GROUPS = 16,
    MAX_EVENTS = 16,
    MAX_CONVOY = 12,
    ALL_LANES = -1,
    ROAD_NAME_SIZE = 1024,
    MOST_LAG = 35,
    ROAD_SETTINGS = 5, // the first of SETTING_INFO: the limit, the lanes and the car's size
};

#define HARDEST_EVENT 12.0 // m/s^2

extern const Embedded EMBEDDED_SCENARIOS[];

// Each run draws a value between the two.
typedef struct {
    bool given;
    double low, high;
    double scale; // by which scenario_fit has multiplied them; 0 if it has not
} Range;

typedef struct {
    char name[NAME_SIZE];
    Range lane, ahead, speed_mph, count, spacing, yields;
    Range length, width, lorries, drives, keeps_rules, breach;
} Group;

typedef struct {
    char name[NAME_SIZE];
    char cars[REASON_SIZE];
    Range at, gap, on_lane_change, every; // what sets it off
    Range speed_mph, accel, lane, duration;
} Event;

// In the order of SETTING_INFO.
typedef struct {
    char speed_limit_mph[NAME_SIZE], lanes[NAME_SIZE], lane_width[NAME_SIZE];
    char car_length[NAME_SIZE], car_width[NAME_SIZE];
} RoadSettings;

typedef struct {
    char name[NAME_SIZE];
    char description[REASON_SIZE];
    char road[ROAD_NAME_SIZE], map[ROAD_NAME_SIZE]; // a built-in one's name, a path, or empty
    Range version, seconds, start, hazard_at, lane, speed_mph, traffic, final_speed_mph, lag;
    Range speed_limit_mph; // that it is written for
    RoadSettings settings; // each as a flag would give it, or empty
    unsigned checksum;     // of its keys and values, and of its scaling
    int group_count, event_count;
    Group groups[MAX_GROUPS];
    Event events[MAX_EVENTS];
} Scenario;

static inline Range range_of(double value) {
    return (Range){true, value, value};
}

static inline const char *scenario_setting(const Scenario *scenario, int index) {
    return (const char *)&scenario->settings + (size_t)index * NAME_SIZE;
}

// `name` is a built-in scenario's, or a file's path. `changes` may be NULL; each is NAME.KEY=VALUE.
bool scenario_read(const char *name, const FlagList *changes, Scenario *scenario, Error *error);

// The same for text from text_file_decode, which it changes.
bool scenario_parse(char *text, Scenario *scenario, Error *error);

// Whether it names a road, a map or settings.
bool scenario_has_setup(const Scenario *scenario);

bool scenario_check_lanes(const Scenario *scenario, int lanes, Error *error);

// Scales a scenario that is written for another speed limit, so that the same hazard arises.
void scenario_fit(Scenario *scenario, double speed_limit);

bool event_moves(const Event *event, const Group *group);
