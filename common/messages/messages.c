#include "messages.h"

// clang-format off
#define VERSION_FIELD {ONE(Header, version, FIELD_INT)}
#define HEADER_FIELDS VERSION_FIELD, {ONE(Header, drive, FIELD_INT64)}, {ONE(Header, frame, FIELD_INT)}

static const Field MAP_FIELDS[] = {
    {ONE(Map, name, FIELD_TEXT)},
    {ONE(Map, closed, FIELD_BOOL)},
    {ONE(Map, origin_x, FIELD_DOUBLE)},
    {ONE(Map, origin_y, FIELD_DOUBLE)},
    {LIST(Map, x, FIELD_DOUBLE, count)},
    {PARALLEL(Map, y, FIELD_DOUBLE, count)},
    {PARALLEL(Map, dx, FIELD_DOUBLE, count)},
    {PARALLEL(Map, dy, FIELD_DOUBLE, count)},
};
static const Schema MAP = SCHEMA(MAP_FIELDS);

static const Field STRETCH_FIELDS[] = {
    {ONE(Stretch, kind, FIELD_TEXT)},
    {ONE(Stretch, lane, FIELD_INT)},
    {ONE(Stretch, last_lane, FIELD_INT)},
    {ONE(Stretch, from, FIELD_DOUBLE)},
    {ONE(Stretch, to, FIELD_DOUBLE)},
    {ONE(Stretch, speed_limit, FIELD_DOUBLE), .sparse = true},
    {ONE(Stretch, least_speed, FIELD_DOUBLE), .sparse = true},
    {ONE(Stretch, earliest, FIELD_DOUBLE), .sparse = true},
    {ONE(Stretch, latest, FIELD_DOUBLE), .sparse = true},
    {ONE(Stretch, least_d, FIELD_DOUBLE), .sparse = true},
    {ONE(Stretch, most_d, FIELD_DOUBLE), .sparse = true},
    {ONE(Stretch, least_turn, FIELD_DOUBLE), .sparse = true},
    {ONE(Stretch, most_turn, FIELD_DOUBLE), .sparse = true},
};
const Schema STRETCH_SCHEMA = SCHEMA(STRETCH_FIELDS);

static const Field CONFIG_FIELDS[] = {
    VERSION_FIELD,
    {ONE(Config, settings, FIELD_RECORD), .record = &SETTINGS_SCHEMA},
    {ONE(Config, map, FIELD_RECORD), .record = &MAP},
    {ONE(Config, release, FIELD_TEXT), .optional = true},
    {.key = "road", .type = FIELD_RECORD, .offset = offsetof(Config, layout.at), .size = sizeof(Stretch),
     .shape = SHAPE_LIST, .capacity = MAX_STRETCHES, .count_offset = offsetof(Config, layout.count),
     .record = &STRETCH_SCHEMA, .sparse = true},
};

static const Field CAR_FIELDS[] = {
    {ONE(Car, id, FIELD_INT)},
    {ONE(Car, x, FIELD_DOUBLE)},
    {ONE(Car, y, FIELD_DOUBLE)},
    {ONE(Car, vx, FIELD_DOUBLE)},
    {ONE(Car, vy, FIELD_DOUBLE)},
    {ONE(Car, length, FIELD_DOUBLE), .sparse = true},
    {ONE(Car, width, FIELD_DOUBLE), .sparse = true},
};
const Schema CAR_SCHEMA = SCHEMA(CAR_FIELDS);

static const Field ESTIMATE_FIELDS[] = {
    {ONE(Estimate, id, FIELD_INT)},
    {ONE(Estimate, age, FIELD_INT)},
    {ONE(Estimate, s, FIELD_DOUBLE)},
    {ONE(Estimate, d, FIELD_FLOAT)},
    {ONE(Estimate, speed, FIELD_FLOAT)},
    {ONE(Estimate, accel, FIELD_FLOAT)},
    {ONE(Estimate, d_rate, FIELD_FLOAT)},
    {ONE(Estimate, cruise, FIELD_FLOAT)},
    {ONE(Estimate, length, FIELD_FLOAT), .sparse = true},
    {ONE(Estimate, width, FIELD_FLOAT), .sparse = true},
    {ONE(Estimate, unseen, FIELD_FLOAT), .sparse = true},
    {ONE(Estimate, s_doubt, FIELD_FLOAT), .sparse = true},
    {ONE(Estimate, d_doubt, FIELD_FLOAT), .sparse = true},
    {ONE(Estimate, speed_doubt, FIELD_FLOAT), .sparse = true},
    {ONE(Estimate, follows_road, FIELD_BOOL), .optional = true},
};
static const Schema ESTIMATE = SCHEMA(ESTIMATE_FIELDS);

static const Field MOTION_FIELDS[] = {
    {ONE(Motion, s, FIELD_DOUBLE)},
    {ONE(Motion, d, FIELD_DOUBLE)},
    {ONE(Motion, speed, FIELD_DOUBLE)},
    {ONE(Motion, accel, FIELD_DOUBLE)},
    {ONE(Motion, slope, FIELD_DOUBLE)},
    {ONE(Motion, curve, FIELD_DOUBLE)},
};
static const Schema MOTION = SCHEMA(MOTION_FIELDS);

static const Field PLAN_FIELDS[] = {
    {LIST(Plan, x, FIELD_DOUBLE, count)},
    {PARALLEL(Plan, y, FIELD_DOUBLE, count)},
    {ONE(Plan, lane, FIELD_INT)},
    {ONE(Plan, action, FIELD_TEXT)},
};
static const Schema PLAN = SCHEMA(PLAN_FIELDS);

static const Field TELEMETRY_FIELDS[] = {
    HEADER_FIELDS,
    {ONE(Telemetry, tick, FIELD_INT)},
    {ONE(Telemetry, x, FIELD_DOUBLE)},
    {ONE(Telemetry, y, FIELD_DOUBLE)},
    {ONE(Telemetry, yaw, FIELD_DOUBLE)},
    {ONE(Telemetry, speed, FIELD_DOUBLE)},
    {ONE(Telemetry, s, FIELD_DOUBLE)},
    {ONE(Telemetry, d, FIELD_DOUBLE)},
    {LIST(Telemetry, cars, FIELD_RECORD, car_count), .record = &CAR_SCHEMA},
    {ONE(Telemetry, plan, FIELD_RECORD), .record = &PLAN},
    {ONE(Telemetry, committed, FIELD_INT)},
    {ONE(Telemetry, start, FIELD_RECORD), .record = &MOTION},
    {ONE(Telemetry, straddle_ticks, FIELD_INT)},
    {LIST(Telemetry, trail_x, FIELD_DOUBLE, trail_count)},
    {PARALLEL(Telemetry, trail_y, FIELD_DOUBLE, trail_count)},
    {ONE(Telemetry, bound, FIELD_INT), .optional = true},
    {LIST(Telemetry, lane_ticks, FIELD_INT, lane_count), .optional = true},
    {ONE(Telemetry, tracked, FIELD_BOOL), .optional = true},
    {LIST(Telemetry, tracks, FIELD_RECORD, track_count), .record = &ESTIMATE, .optional = true},
};

static const Field FUTURE_FIELDS[] = {
    {ONE(Future, lane, FIELD_INT)},
    {ONE(Future, weight, FIELD_FLOAT)},
    {FIXED(Future, d, FIELD_FLOAT)},
};
static const Schema FUTURE = SCHEMA(FUTURE_FIELDS);

static const Field TRACK_FIELDS[] = {
    {ONE(Track, id, FIELD_INT)},
    {ONE(Track, age, FIELD_INT), .optional = true},
    {ONE(Track, s, FIELD_DOUBLE)},
    {ONE(Track, d, FIELD_FLOAT)},
    {ONE(Track, speed, FIELD_FLOAT)},
    {ONE(Track, accel, FIELD_FLOAT)},
    {ONE(Track, d_rate, FIELD_FLOAT)},
    {ONE(Track, cruise, FIELD_FLOAT)},
    {FIXED(Track, advance, FIELD_FLOAT)},
    {LIST(Track, futures, FIELD_RECORD, future_count), .record = &FUTURE},
    {ONE(Track, length, FIELD_FLOAT), .sparse = true},
    {ONE(Track, width, FIELD_FLOAT), .sparse = true},
    {ONE(Track, follows_road, FIELD_BOOL), .optional = true},
};
static const Schema TRACK = SCHEMA(TRACK_FIELDS);

static const Field PREDICTION_FIELDS[] = {
    HEADER_FIELDS,
    {ONE(Prediction, tick, FIELD_INT)},
    {ONE(Prediction, previous, FIELD_INT), .optional = true},
    {LIST(Prediction, tracks, FIELD_RECORD, track_count), .record = &TRACK},
};

static const Field OPTION_FIELDS[] = {
    {ONE(Option, action, FIELD_TEXT), .optional = true},
    {ONE(Option, lane, FIELD_INT)},
    {ONE(Option, speed, FIELD_DOUBLE)},
    {ONE(Option, cost, FIELD_FLOAT), .optional = true},
    {ONE(Option, reason, FIELD_TEXT), .optional = true},
    {ONE(Option, gap, FIELD_FLOAT), .optional = true},
    {ONE(Option, anchor_spacing, FIELD_FLOAT), .optional = true},
    {ONE(Option, anchors, FIELD_INT), .optional = true},
};
static const Schema OPTION = SCHEMA(OPTION_FIELDS);

static const Field BEHAVIOUR_FIELDS[] = {
    HEADER_FIELDS,
    {LIST(Behaviour, options, FIELD_RECORD, option_count), .record = &OPTION},
};

static const Field REFUSAL_FIELDS[] = {
    {ONE(Refusal, option, FIELD_INT)},
    {ONE(Refusal, reason, FIELD_TEXT)},
};
static const Schema REFUSAL = SCHEMA(REFUSAL_FIELDS);

static const Field WEIGHED_FIELDS[] = {
    {ONE(Weighed, lane, FIELD_INT)},
    {ONE(Weighed, steering, FIELD_TEXT), .optional = true},
    {ONE(Weighed, pedals, FIELD_TEXT), .optional = true},
    {ONE(Weighed, chosen, FIELD_BOOL), .optional = true},
    {ONE(Weighed, refused, FIELD_BOOL), .optional = true},
    {ONE(Weighed, cost, FIELD_FLOAT), .optional = true},
    {ONE(Weighed, risk, FIELD_FLOAT), .optional = true},
    {ONE(Weighed, fault, FIELD_TEXT), .optional = true},
    {ONE(Weighed, car, FIELD_INT)},
    {FIXED(Weighed, ahead, FIELD_FLOAT)},
    {FIXED(Weighed, d, FIELD_FLOAT)},
};
static const Schema WEIGHED = SCHEMA(WEIGHED_FIELDS);

static const Field PATH_FIELDS[] = {
    HEADER_FIELDS,
    {LIST(Path, x, FIELD_DOUBLE, count)},
    {PARALLEL(Path, y, FIELD_DOUBLE, count)},
    {ONE(Path, lane, FIELD_INT)},
    {ONE(Path, action, FIELD_TEXT), .optional = true},
    {ONE(Path, reason, FIELD_TEXT), .optional = true},
    {ONE(Path, unsafe, FIELD_BOOL), .optional = true},
    {LIST(Path, refusals, FIELD_RECORD, refusal_count), .record = &REFUSAL, .optional = true},
    {LIST(Path, weighed, FIELD_RECORD, weighed_count), .record = &WEIGHED, .sparse = true},
};

static const Field CYCLE_FIELDS[] = {
    HEADER_FIELDS,
    {FIXED(Cycle, used, FIELD_BOOL)},
    {FIXED(Cycle, strategy, FIELD_TEXT)},
    {FIXED(Cycle, latency, FIELD_FLOAT)},
    {ONE(Cycle, total, FIELD_FLOAT)},
    {ONE(Cycle, keeping, FIELD_BOOL), .optional = true},
    {ONE(Cycle, shielded, FIELD_BOOL), .optional = true},
    {ONE(Cycle, unsafe, FIELD_BOOL), .optional = true},
    {ONE(Cycle, shield_reason, FIELD_TEXT), .optional = true},
    {ONE(Cycle, foreign, FIELD_BOOL), .optional = true},
    {FIXED(Cycle, excuse, FIELD_TEXT), .optional = true},
    {LIST(Cycle, shield_cars, FIELD_INT, shield_car_count), .optional = true},
    {LIST(Cycle, stop_x, FIELD_FLOAT, stop_count), .optional = true},
    {PARALLEL(Cycle, stop_y, FIELD_FLOAT, stop_count), .optional = true},
};

static const Field WIRE_FIELDS[] = {
    HEADER_FIELDS,
    {ONE(Wire, text, FIELD_SLICE)},
};

static const Field HELLO_FIELDS[] = {
    VERSION_FIELD,
    {ONE(Hello, stage, FIELD_TEXT)},
    {ONE(Hello, strategy, FIELD_TEXT)},
    {ONE(Hello, leaving, FIELD_BOOL), .optional = true},
};

static const Field SWAPPED_FIELDS[] = {
    VERSION_FIELD,
    {ONE(Swapped, stage, FIELD_TEXT)},
    {ONE(Swapped, serial, FIELD_INT)},
    {ONE(Swapped, kept, FIELD_BOOL), .optional = true},
    {ONE(Swapped, refused, FIELD_BOOL), .optional = true},
};

static const Field STAGE_STATUS_FIELDS[] = {
    {ONE(StageStatus, name, FIELD_TEXT)},
    {ONE(StageStatus, strategy, FIELD_TEXT)},
    {ONE(StageStatus, health, FIELD_TEXT)},
    {ONE(StageStatus, instances, FIELD_INT)},
    {ONE(StageStatus, serial, FIELD_INT)},
    {ONE(StageStatus, restarts, FIELD_INT)},
    {ONE(StageStatus, answered, FIELD_INT)},
    {ONE(StageStatus, missed, FIELD_INT)},
    {ONE(StageStatus, rejected, FIELD_INT)},
    {ONE(StageStatus, latency, FIELD_FLOAT)},
    {ONE(StageStatus, latency_peak, FIELD_FLOAT)},
    {ONE(StageStatus, joins, FIELD_INT), .optional = true},
    {LIST(StageStatus, standbys, FIELD_TEXT, standby_count), .optional = true},
    {LIST(StageStatus, ranking, FIELD_TEXT, ranked_count), .optional = true},
    {ONE(StageStatus, fault, FIELD_TEXT), .optional = true},
    {ONE(StageStatus, faults, FIELD_INT), .optional = true},
    {ONE(StageStatus, on_trial, FIELD_BOOL), .optional = true},
};
static const Schema STAGE_STATUS = SCHEMA(STAGE_STATUS_FIELDS);

static const Field STATUS_FIELDS[] = {
    VERSION_FIELD,
    {ONE(Status, port, FIELD_INT)},
    {ONE(Status, uptime, FIELD_FLOAT)},
    {ONE(Status, ready, FIELD_BOOL)},
    {ONE(Status, connected, FIELD_BOOL)},
    {ONE(Status, problem, FIELD_TEXT)},
    {ONE(Status, frames, FIELD_INT)},
    {ONE(Status, fallbacks, FIELD_INT)},
    {ONE(Status, bad_frames, FIELD_INT)},
    {FIXED(Status, stages, FIELD_RECORD), .record = &STAGE_STATUS},
    {ONE(Status, keeping, FIELD_BOOL), .optional = true},
    {ONE(Status, shield_frames, FIELD_INT), .optional = true},
    {ONE(Status, shield_off, FIELD_BOOL), .optional = true},
};

static const Field LOST_FIELDS[] = {
    VERSION_FIELD,
    {ONE(Lost, count, FIELD_INT)},
};

static const Field STAMP_FIELDS[] = {
    {ONE(Stamp, sequence, FIELD_INT64)},
    {ONE(Stamp, time_ns, FIELD_INT64)},
    {ONE(Stamp, ticks, FIELD_INT64)},
};
const Schema STAMP_SCHEMA = SCHEMA(STAMP_FIELDS);

const Topic TOPICS[TOPIC_COUNT] = {
    [TOPIC_CONFIG] = {"config", SCHEMA(CONFIG_FIELDS), sizeof(Config)},
    [TOPIC_TELEMETRY] = {"telemetry", SCHEMA(TELEMETRY_FIELDS), sizeof(Telemetry)},
    [TOPIC_PREDICTION] = {"prediction", SCHEMA(PREDICTION_FIELDS), sizeof(Prediction)},
    [TOPIC_BEHAVIOUR] = {"behaviour", SCHEMA(BEHAVIOUR_FIELDS), sizeof(Behaviour)},
    [TOPIC_PATH] = {"path", SCHEMA(PATH_FIELDS), sizeof(Path)},
    [TOPIC_CYCLE] = {"cycle", SCHEMA(CYCLE_FIELDS), sizeof(Cycle)},
    [TOPIC_FRAME] = {"frame", SCHEMA(WIRE_FIELDS), sizeof(Wire)},
    [TOPIC_REPLY] = {"reply", SCHEMA(WIRE_FIELDS), sizeof(Wire)},
    [TOPIC_STATUS] = {"status", SCHEMA(STATUS_FIELDS), sizeof(Status)},
    [TOPIC_LOST] = {"lost", SCHEMA(LOST_FIELDS), sizeof(Lost)},
    [TOPIC_HELLO] = {"hello", SCHEMA(HELLO_FIELDS), sizeof(Hello)},
    [TOPIC_SWAPPED] = {"swapped", SCHEMA(SWAPPED_FIELDS), sizeof(Swapped)},
};
// clang-format on

const char *const STAGE_NAMES[STAGE_COUNT] = {"prediction", "behaviour", "trajectory"};
const TopicId STAGE_TOPICS[STAGE_COUNT] = {TOPIC_PREDICTION, TOPIC_BEHAVIOUR, TOPIC_PATH};

TopicId topic_find(Slice name) {
    TopicId id = 0;
    while (id < TOPIC_COUNT && (strlen(TOPICS[id].name) != name.size ||
                                memcmp(TOPICS[id].name, name.bytes, name.size) != 0)) {
        id++;
    }
    return id;
}

StageId stage_find(const char *name) {
    StageId id = 0;
    while (id < STAGE_COUNT && !text_equal(STAGE_NAMES[id], name)) {
        id++;
    }
    return id;
}
