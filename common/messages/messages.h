// Every message on the bus. docs/messages.md says what each field means.
#pragma once

#include "settings.h"

enum {
    MESSAGE_VERSION = 1,
    MAX_WAYPOINTS = 65536,
    MAX_STRETCHES = 256,
    MAX_CARS = 256,
    MAX_PATH = 500,
    MAX_OPTIONS = 8,
    MAX_FUTURES = 3,
    MAX_WEIGHED = 32,
    SKETCH_SAMPLES = 6,
    MAX_STOP_POINTS = 48,
    MAX_INSTANCES = 4, // of one stage
    MAX_RANKED = 2 * MAX_INSTANCES,
    FUTURE_SAMPLES = 13, // from now, FUTURE_STEP apart
    NAME_SIZE = 32,
    REASON_SIZE = 128,
};
#define FUTURE_STEP 0.5

typedef enum { STAGE_PREDICTION, STAGE_BEHAVIOUR, STAGE_TRAJECTORY, STAGE_COUNT } StageId;

// Every message starts with this. Those that belong to no frame carry only the version.
typedef struct {
    int version;
    int64_t drive;
    int frame;
} Header;

typedef struct {
    char name[REASON_SIZE];
    bool closed;
    double origin_x, origin_y; // taken off the file's coordinates, if those were very large
    int count;
    double x[MAX_WAYPOINTS], y[MAX_WAYPOINTS];
    double dx[MAX_WAYPOINTS], dy[MAX_WAYPOINTS]; // the unit normal to the right
} Map;

typedef enum {
    STRETCH_CLOSED,
    STRETCH_SOLID,
    STRETCH_ZONE,
    STRETCH_GOAL,
    STRETCH_LANE_LIMIT,
    STRETCH_KINDS
} StretchKind;

// What is special about some lanes, from one s to another.
typedef struct {
    char kind[NAME_SIZE];
    int lane, last_lane; // a solid line is between the two
    double from, to;
    double speed_limit; // of a zone or a lane; of a goal, the most to reach it at, or 0
    // A goal's windows. One whose ends are both 0 is open.
    double least_speed;
    double earliest, latest; // in seconds of the drive
    double least_d, most_d;
    double least_turn, most_turn; // of our heading, to the right of the road's
    // These are not sent.
    StretchKind is; // see layout_prepare
    int line;       // of the road file, or 0
} Stretch;

typedef struct {
    int count;
    Stretch at[MAX_STRETCHES];
} Layout;

typedef struct {
    Header header;
    Settings settings;
    Map map;
    char release[NAME_SIZE]; // of the bridge; empty from 1.0.0
    Layout layout;
} Config;

// From a motorcycle to the longest lorry.
#define SHORTEST_VEHICLE 0.5
#define LONGEST_VEHICLE 40.0
#define NARROWEST_VEHICLE 0.3
#define WIDEST_VEHICLE 5.0

typedef struct {
    int id;
    double x, y, vx, vy;
    double length, width; // both 0 for the settings' size
} Car;

bool size_check(double length, double width, Error *error);

// A vehicle as the tracker has it: where it is now, in the road's coordinates.
typedef struct {
    int id;
    int age; // in ticks
    double s;
    float d, speed, accel, d_rate;
    float cruise;
    float length, width;                 // as the car's
    float unseen;                        // seconds since it was measured
    float s_doubt, d_doubt, speed_doubt; // standard deviations, as they were then
    bool follows_road;                   // it has shown itself to be traffic
} Estimate;

// Our car at one instant. Speed and acceleration are along the path that it drives.
typedef struct {
    double s, d;
    double speed, accel;
    double slope, curve; // the first and second derivatives of d by distance driven
} Motion;

// What is left of the last accepted path.
typedef struct {
    int count;
    double x[MAX_PATH], y[MAX_PATH];
    int lane;
    char action[NAME_SIZE];
} Plan;

typedef struct {
    Header header;
    int tick;
    double x, y, yaw, speed, s, d;
    int car_count;
    Car cars[MAX_CARS];
    bool tracked; // false in older messages, which have no tracks
    int track_count;
    Estimate tracks[MAX_CARS];
    Plan plan;
    int committed; // the first points of the plan, which must not change
    Motion start;  // at the last of them
    int straddle_ticks;
    int bound;      // how many of a path's points the car may drive before another can take effect
    int lane_count; // 0 in older messages
    int lane_ticks[MAX_LANES]; // since our box began to touch each lane; -1 if it does not
    int trail_count;           // the points driven since the last frame, as the simulator had them
    double trail_x[MAX_PATH], trail_y[MAX_PATH];
} Telemetry;

// An older message has no `bound`.
static inline int telemetry_bound(const Telemetry *telemetry) {
    return telemetry->bound > telemetry->committed ? telemetry->bound : 2 * telemetry->committed;
}

typedef struct {
    int lane;
    float weight;
    float d[FUTURE_SAMPLES];
} Future;

typedef struct {
    int id;
    int age;
    double s;
    float d, speed, accel, d_rate;
    float cruise;
    float advance[FUTURE_SAMPLES];
    int future_count;
    Future futures[MAX_FUTURES];
    float length, width; // as the car's
    bool follows_road;
} Track;

typedef struct {
    Header header;
    int tick;
    int previous; // the frame of the prediction that this one builds on, or 0
    int track_count;
    Track tracks[MAX_CARS];
} Prediction;

typedef struct {
    char action[NAME_SIZE];
    int lane;
    double speed;
    float cost;
    char reason[REASON_SIZE];
    // Hints that a trajectory strategy may ignore; 0 where there is none.
    float gap;
    float anchor_spacing;
    int anchors;
} Option;

typedef struct {
    Header header;
    int option_count;
    Option options[MAX_OPTIONS]; // best first
} Behaviour;

typedef struct {
    int option;
    char reason[NAME_SIZE];
} Refusal;

// A manoeuvre that trajectory rolled out.
typedef struct {
    int lane;
    char steering[NAME_SIZE], pedals[NAME_SIZE];
    bool chosen, refused; // by the stage, and by its check of the shield
    float cost, risk;     // the second is a part of the first; both are 0 if it was refused
    char fault[NAME_SIZE];
    int car;                                        // that the fault is with, or -1
    float ahead[SKETCH_SAMPLES], d[SKETCH_SAMPLES]; // of `start`, evenly spaced in time
} Weighed;

typedef struct {
    Header header;
    int count;
    double x[MAX_PATH], y[MAX_PATH];
    int lane;
    char action[NAME_SIZE];
    char reason[REASON_SIZE];
    bool unsafe;
    int refusal_count;
    Refusal refusals[MAX_OPTIONS];
    int weighed_count;
    Weighed weighed[MAX_WEIGHED];
} Path;

// The bridge's account of one frame.
typedef struct {
    Header header;
    bool used[STAGE_COUNT];
    char strategy[STAGE_COUNT][NAME_SIZE];
    float latency[STAGE_COUNT];
    float total;
    bool keeping;                    // the bridge itself drove
    bool shielded;                   // the shield corrected the path
    bool unsafe;                     // it could verify no stop
    char shield_reason[REASON_SIZE]; // for either of those
    bool foreign; // it was seen from the simulator's end, so nothing is known of any stage
    char excuse[STAGE_COUNT][NAME_SIZE]; // of a stage that was not used
    int shield_car_count;
    int shield_cars[1]; // that `shield_reason` names
    int stop_count;
    float stop_x[MAX_STOP_POINTS], stop_y[MAX_STOP_POINTS]; // the held path's fail-safe
} Cycle;

// A WebSocket frame as it crossed the wire.
typedef struct {
    Header header;
    Slice text;
} Wire;

// A stage's sign of life, and its farewell.
typedef struct {
    Header header;
    char stage[NAME_SIZE];
    char strategy[NAME_SIZE];
    bool leaving;
} Hello;

// Tells the bridge that an instance is the user's choice, and no restart; and then how its trial
// ended.
typedef struct {
    Header header;
    char stage[NAME_SIZE];
    int serial;
    bool kept, refused;
} Swapped;

typedef struct {
    char name[NAME_SIZE];
    char strategy[NAME_SIZE];
    char health[NAME_SIZE];
    int instances;
    int serial; // of the instance that steers; each one to join gets the next number
    int restarts;
    int answered, missed, rejected;
    float latency, latency_peak;
    int joins;
    int standby_count, ranked_count;
    char standbys[MAX_INSTANCES][NAME_SIZE];
    char ranking[MAX_RANKED][NAME_SIZE]; // the names that it has known, the latest choice first
    char fault[2 * REASON_SIZE];         // with the last answer that was late or rejected
    int faults;                          // such answers in a row, from the instance that steers
    bool on_trial;                       // that instance is
} StageStatus;

typedef struct {
    Header header;
    int port;
    float uptime;
    bool ready, connected;
    bool keeping; // the bridge itself is driving
    bool shield_off;
    char problem[REASON_SIZE];
    int frames, fallbacks, bad_frames, shield_frames;
    StageStatus stages[STAGE_COUNT];
} Status;

// Stands in a recording where messages were missed.
typedef struct {
    Header header;
    int count;
} Lost;

// Follows each published message, so that a listener can tell when it was sent and what it missed.
typedef struct {
    int64_t sequence; // counts all that this bridge has published
    int64_t time_ns;  // since 1970
    int64_t ticks;    // driven since this bridge started
} Stamp;

extern const Schema CAR_SCHEMA;
extern const Schema STAMP_SCHEMA;
extern const Schema STRETCH_SCHEMA;

typedef enum {
    TOPIC_CONFIG,
    TOPIC_TELEMETRY,
    TOPIC_PREDICTION,
    TOPIC_BEHAVIOUR,
    TOPIC_PATH,
    TOPIC_CYCLE,
    TOPIC_FRAME,
    TOPIC_REPLY,
    TOPIC_STATUS,
    TOPIC_LOST,
    TOPIC_HELLO,
    TOPIC_SWAPPED,
    TOPIC_COUNT,
} TopicId;

typedef struct {
    const char *name;
    Schema schema;
    size_t size; // of its struct
} Topic;

extern const Topic TOPICS[TOPIC_COUNT];
extern const char *const STAGE_NAMES[STAGE_COUNT];
extern const TopicId STAGE_TOPICS[STAGE_COUNT];

// These return TOPIC_COUNT and STAGE_COUNT for a name that they do not know.
TopicId topic_find(Slice name);
StageId stage_find(const char *name);

// `message` is the topic's struct. Encoding stamps it with our version.
void message_encode(TopicId topic, void *message, Buffer *out);
bool message_decode(TopicId topic, Slice bytes, void *message, Error *error);

// What decoding alone cannot tell: whether a stage could safely act on the message.
bool message_check(TopicId topic, const void *message, const Settings *settings, Error *error);

// Copies only the tracks that are in use.
static inline void prediction_copy(Prediction *to, const Prediction *from) {
    memcpy(to, from, offsetof(Prediction, tracks) + from->track_count * sizeof(Track));
}

static inline bool header_same_frame(const Header *a, const Header *b) {
    return a->drive == b->drive && a->frame == b->frame;
}
