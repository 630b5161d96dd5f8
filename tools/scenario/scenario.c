#include "scenario.h"

#include <stdio.h>
#include <strings.h>
#include <zlib.h>

#include "flags.h"
#include "ini_file.h"
#include "named_file.h"
#include "units.h"

enum { SCENARIO_VERSION = 1, MOST_KEYS = 12 };

typedef enum { KEY_REAL, KEY_WHOLE, KEY_LANES, KEY_YES_NO, KEY_TEXT } KeyType;

typedef struct {
    const char *name;
    size_t offset;
    KeyType type;
    double low, high;
} Key;

#define KEY(Type, member) #member, offsetof(Type, member)

static const Key SCENARIO_KEYS[MOST_KEYS] = {
    {KEY(Scenario, description), KEY_TEXT},
    {KEY(Scenario, road), KEY_TEXT},
    {KEY(Scenario, version), KEY_WHOLE, 1, 1000},
    {KEY(Scenario, seconds), KEY_REAL, 1, 3600},
    {KEY(Scenario, start), KEY_REAL, 0, 200000},
    {KEY(Scenario, hazard_at), KEY_REAL, 0, 5000},
    {KEY(Scenario, lane), KEY_WHOLE, 0, MAX_LANES - 1},
    {KEY(Scenario, speed_mph), KEY_REAL, 0, 100},
    {KEY(Scenario, traffic), KEY_WHOLE, 0, 120},
    {KEY(Scenario, final_speed_mph), KEY_REAL, 0, 100},
    {KEY(Scenario, speed_limit_mph), KEY_REAL, 10, 100},
};
static const Key GROUP_KEYS[MOST_KEYS] = {
    {KEY(Group, lane), KEY_LANES, 0, MAX_LANES - 1},
    {KEY(Group, ahead), KEY_REAL, -1000, 5000},
    {KEY(Group, speed_mph), KEY_REAL, 0, 150},
    {KEY(Group, count), KEY_WHOLE, 1, MAX_CONVOY},
    {KEY(Group, spacing), KEY_REAL, 5, 1000},
    {KEY(Group, yields), KEY_YES_NO},
    {KEY(Group, length), KEY_REAL, SHORTEST_VEHICLE, LONGEST_VEHICLE},
    {KEY(Group, width), KEY_REAL, NARROWEST_VEHICLE, WIDEST_VEHICLE},
    {KEY(Group, lorries), KEY_REAL, 0, 1},
    {KEY(Group, drives), KEY_YES_NO},
};
static const Key EVENT_KEYS[MOST_KEYS] = {
    {KEY(Event, cars), KEY_TEXT},
    {KEY(Event, at), KEY_REAL, 0, 3600},
    {KEY(Event, gap), KEY_REAL, -100, 1000},
    {KEY(Event, on_lane_change), KEY_YES_NO},
    {KEY(Event, every), KEY_REAL, 1, 3600},
    {KEY(Event, speed_mph), KEY_REAL, 0, 150},
    {KEY(Event, accel), KEY_REAL, 0.1, 12},
    {KEY(Event, lane), KEY_WHOLE, 0, MAX_LANES - 1},
    {KEY(Event, duration), KEY_REAL, 0.5, 20},
};

static bool read_yes_no(const char *text, Range *range, Error *error) {
    bool yes = false;
    if (!text_to_bool(text, &yes)) {
        return FAIL(error, "must be yes or no, not '%s'", text);
    }
    *range = (Range){true, yes, yes};
    return true;
}

static bool read_range(const Key *key, const char *text, Range *range, Error *error) {
    if (key->type == KEY_LANES && strcasecmp(text, "all") == 0) {
        *range = (Range){true, ALL_LANES, ALL_LANES};
        return true;
    }
    char first[REASON_SIZE];
    text_copy(first, sizeof first, text);
    char *dots = strstr(first, "..");
    if (dots) {
        *dots = '\0';
    }
    range->given = true;
    bool whole = key->type != KEY_REAL;
    if (!ini_number(first, &range->low) || !ini_number(dots ? dots + 2 : first, &range->high) ||
        range->low < key->low || range->high > key->high || range->low > range->high ||
        (whole && (range->low != floor(range->low) || range->high != floor(range->high)))) {
        return FAIL(error, "must be a %snumber from %g to %g, or a range LOW..HIGH, not '%s'",
                    whole ? "whole " : "", key->low, key->high, text);
    }
    return true;
}

static bool read_value(const Key *key, const char *text, void *member, Error *error) {
    if (key->type == KEY_TEXT ? *(char *)member != '\0' : ((Range *)member)->given) {
        return FAIL(error, "it is given twice; give each car and event its own name");
    }
    if (key->type == KEY_TEXT) {
        text_copy(member, REASON_SIZE, text);
        text_make_printable(member);
        return true;
    }
    return key->type == KEY_YES_NO ? read_yes_no(text, member, error)
                                   : read_range(key, text, member, error);
}

static bool read_key(const Key *keys, void *record, const char *name, const char *text,
                     Error *error) {
    const char *names[MOST_KEYS];
    int count = 0;
    for (; count < MOST_KEYS && keys[count].name; count++) {
        names[count] = keys[count].name;
        if (text_equal(name, names[count])) {
            return read_value(&keys[count], text, (char *)record + keys[count].offset, error) ||
                   FAIL_IN(error, "%s", name);
        }
    }
    return ini_unknown("key", name, names, count, error);
}

// Groups and events both begin with their name. Adds one if it is new; NULL if there is no room.
static void *find_named(void *records, size_t size, int *count, int most, const char *name) {
    for (int i = 0; i < most; i++) {
        char *record = (char *)records + i * size;
        if (i == *count) {
            text_copy(record, NAME_SIZE, name);
            ++*count;
        }
        if (strncmp(record, name, NAME_SIZE - 1) == 0) {
            return record;
        }
    }
    return NULL;
}

static bool on_pair(void *user, const char *section, const char *key, const char *value,
                    Error *error) {
    static const char *const kinds[] = {"scenario", "car", "event"};
    Scenario *scenario = user;
    const char *parts[] = {section, key, value};
    // This key changes a drive only by way of scenario_fit, which then changes the checksum.
    for (int i = 0; i < COUNT_OF(parts) && !text_equal(key, "speed_limit_mph"); i++) {
        scenario->checksum =
            crc32(scenario->checksum, (const Bytef *)parts[i], strlen(parts[i]) + 1);
    }
    char kind[NAME_SIZE];
    size_t length = strcspn(section, " ");
    text_format(kind, sizeof kind, "%.*s", (int)length, section);
    const char *name = section + length + strspn(section + length, " ");
    if (!*kind || text_equal(kind, "scenario")) {
        return read_key(SCENARIO_KEYS, scenario, key, value, error) &&
               (scenario->version.high <= SCENARIO_VERSION ||
                FAIL(error, "this Overtake reads scenarios of version %d; upgrade it",
                     SCENARIO_VERSION));
    }
    bool is_car = text_equal(kind, "car");
    if (!is_car && !text_equal(kind, "event")) {
        return ini_unknown("section", kind, kinds, COUNT_OF(kinds), error);
    }
    void *record =
        is_car
            ? find_named(scenario->groups, sizeof(Group), &scenario->group_count, MAX_GROUPS, name)
            : find_named(scenario->events, sizeof(Event), &scenario->event_count, MAX_EVENTS, name);
    return record ? read_key(is_car ? GROUP_KEYS : EVENT_KEYS, record, key, value, error)
                  : FAIL(error, "there are more than %d [%s] sections",
                         is_car ? MAX_GROUPS : MAX_EVENTS, kind);
}

// Moves on to the next name in a list, and gives its length; 0 at the end.
static size_t next_name(const char **list) {
    *list += strspn(*list, ", ");
    return strcspn(*list, ", ");
}

static bool is_named(const Group *group, const char *name, size_t length) {
    return (strlen(group->name) == length && strncasecmp(group->name, name, length) == 0) ||
           (length == strlen("all") && strncasecmp(name, "all", length) == 0);
}

bool event_moves(const Event *event, const Group *group) {
    const char *name = event->cars;
    for (size_t length = next_name(&name); length > 0; name += length, length = next_name(&name)) {
        if (is_named(group, name, length)) {
            return true;
        }
    }
    return false;
}

static bool check_driven(const Event *event, const Group *group, Error *error) {
    return !event->lane.given || group->drives.low == 0 || !event_moves(event, group) ||
           FAIL(error, "[car %s] chooses its own lane, since it has `drives`", group->name);
}

static bool check_event(const Scenario *scenario, const Event *event, Error *error) {
    const char *name = event->cars;
    if (next_name(&name) == 0) {
        return FAIL(error, "it needs `cars`: the names of [car] sections, or all");
    }
    for (size_t length = next_name(&name); length > 0; name += length, length = next_name(&name)) {
        int i = 0;
        while (i < scenario->group_count && !is_named(&scenario->groups[i], name, length)) {
            i++;
        }
        if (i == scenario->group_count) {
            return FAIL(error, "there is no [car %.*s]", (int)length, name);
        }
    }
    for (int i = 0; i < scenario->group_count; i++) {
        if (!check_driven(event, &scenario->groups[i], error)) {
            return false;
        }
    }
    if (!event->at.given && !event->gap.given && event->on_lane_change.low == 0) {
        return FAIL(error, "it needs `at`, `gap` or `on_lane_change` to set it off");
    }
    return event->speed_mph.given || event->lane.given ||
           FAIL(error, "it needs `speed_mph` or `lane`, or it does nothing");
}

bool scenario_parse(char *text, Scenario *scenario, Error *error) {
    memset(scenario, 0, sizeof *scenario);
    if (!ini_file_parse(text, on_pair, scenario, error)) {
        return false;
    }
    for (const Group *group = scenario->groups; group < scenario->groups + scenario->group_count;
         group++) {
        if (!group->lane.given || !group->ahead.given || !group->speed_mph.given) {
            return FAIL(error, "[car %s] needs `lane`, `ahead` and `speed_mph`", group->name);
        }
    }
    for (int i = 0; i < scenario->event_count; i++) {
        if (!check_event(scenario, &scenario->events[i], error)) {
            return FAIL_IN(error, "[event %s]", scenario->events[i].name);
        }
    }
    if (scenario->speed_limit_mph.low != scenario->speed_limit_mph.high) {
        return FAIL(error, "speed_limit_mph must be one number, not a range");
    }
    return scenario->seconds.given || FAIL(error, "[scenario] needs `seconds`: how long it lasts");
}

bool scenario_check_lanes(const Scenario *scenario, int lanes, Error *error) {
    double highest = scenario->lane.high;
    for (int i = 0; i < scenario->group_count; i++) {
        highest = greater(highest, scenario->groups[i].lane.high);
    }
    for (int i = 0; i < scenario->event_count; i++) {
        highest = greater(highest, scenario->events[i].lane.high);
    }
    return highest < lanes ||
           FAIL(error, "scenario %s uses lane %g, and the road has lanes 0 to %d", scenario->name,
                highest, lanes - 1);
}

// A road file is looked for beside the scenario that names it.
static void find_road(const char *path, Scenario *scenario) {
    const char *slash = strrchr(path, '/');
    if (slash && strpbrk(scenario->road, "./") && scenario->road[0] != '/') {
        char road[REASON_SIZE];
        text_copy(road, sizeof road, scenario->road);
        text_format(scenario->road, sizeof scenario->road, "%.*s/%s", (int)(slash - path), path,
                    road);
    }
}

bool scenario_read(const char *name, Scenario *scenario, Error *error) {
    Buffer text = {0};
    bool ok = named_file_read("scenario", name, EMBEDDED_SCENARIOS, MAX_INI_BYTES, &text, error) &&
              (scenario_parse(text.bytes, scenario, error) || FAIL_IN(error, "%s", name));
    named_file_name(name, scenario->name);
    buffer_free(&text);
    if (ok) {
        find_road(name, scenario);
    }
    return ok;
}

int command_scenarios(int argc, char **argv) {
    Flags flags = {"overtake scenarios", "Lists the built-in scenarios, for --scenario."};
    flags_parse(&flags, argc, argv);
    for (const Embedded *file = EMBEDDED_SCENARIOS; file->name; file++) {
        char name[NAME_SIZE];
        Scenario scenario;
        Error error;
        named_file_name(file->name, name);
        if (!scenario_read(name, &scenario, &error)) {
            return error_report(&error);
        }
        printf("%-18s %s\n", name, scenario.description);
    }
    return EXIT_CLEAN;
}
