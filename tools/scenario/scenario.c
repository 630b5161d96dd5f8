#include "scenario.h"

#include <strings.h>
#include <zlib.h>

#include "ini_file.h"
#include "named_file.h"
#include "scenario_keys.h"
#include "units.h"

enum { SCENARIO_VERSION = 1 };

static void add_to_checksum(Scenario *scenario, const char *text) {
    scenario->checksum = crc32(scenario->checksum, (const Bytef *)text, strlen(text) + 1);
}

static bool on_pair(void *user, const char *section, const char *key, const char *value,
                    Error *error) {
    Scenario *scenario = user;
    // This key changes a drive only by way of scenario_fit, which then changes the checksum.
    if (!text_equal(key, "speed_limit_mph")) {
        add_to_checksum(scenario, section);
        add_to_checksum(scenario, key);
        add_to_checksum(scenario, value);
    }
    return scenario_keys_read(scenario, section, key, value, error) &&
           (scenario->version.high <= SCENARIO_VERSION ||
            FAIL(error, "this Overtake reads scenarios of version %d; upgrade it",
                 SCENARIO_VERSION));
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

static bool check_group(const Group *group, Error *error) {
    if (!group->lane.given || !group->ahead.given || !group->speed_mph.given) {
        return FAIL(error, "[car %s] needs `lane`, `ahead` and `speed_mph`", group->name);
    }
    if (group->keeps_rules.low == 0) {
        return !group->breach.given ||
               FAIL(error, "[car %s] has `breach`, which needs `keeps_rules = yes`", group->name);
    }
    return (group->drives.low == 0 && (!group->yields.given || group->yields.low != 0)) ||
           FAIL(error, "[car %s] has `keeps_rules`, so it cannot have `drives` or `yields = no`",
                group->name);
}

static bool check(const Scenario *scenario, Error *error) {
    for (int i = 0; i < scenario->group_count; i++) {
        if (!check_group(&scenario->groups[i], error)) {
            return false;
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

// The scenario is all zero, but for its name.
static bool parse(char *text, const FlagList *changes, Scenario *scenario, Error *error) {
    if (!ini_file_parse(text, on_pair, scenario, error)) {
        return false;
    }
    double limit = 0;
    if (!scenario->speed_limit_mph.given &&
        text_to_number(scenario->settings.speed_limit_mph, &limit)) {
        scenario->speed_limit_mph = range_of(limit);
    }
    for (int i = 0; changes && i < changes->count; i++) {
        add_to_checksum(scenario, changes->at[i]);
        if (!scenario_keys_change(scenario, changes->at[i], error)) {
            return FAIL_IN(error, "--vary %s", changes->at[i]);
        }
    }
    return check(scenario, error);
}

bool scenario_parse(char *text, Scenario *scenario, Error *error) {
    memset(scenario, 0, sizeof *scenario);
    return parse(text, NULL, scenario, error);
}

bool scenario_has_setup(const Scenario *scenario) {
    bool has = scenario->road[0] || scenario->map[0];
    for (int i = 0; i < ROAD_SETTINGS; i++) {
        has |= *scenario_setting(scenario, i) != '\0';
    }
    return has;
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

// A road file or a map is looked for beside the scenario that names it.
static void find_beside(const char *path, char file[ROAD_NAME_SIZE]) {
    const char *slash = strrchr(path, '/');
    if (slash && strpbrk(file, "./") && file[0] != '/') {
        char name[REASON_SIZE];
        text_copy(name, sizeof name, file);
        text_format(file, ROAD_NAME_SIZE, "%.*s/%s", (int)(slash - path), path, name);
    }
}

bool scenario_read(const char *name, const FlagList *changes, Scenario *scenario, Error *error) {
    Buffer text = {0};
    memset(scenario, 0, sizeof *scenario);
    named_file_name(name, scenario->name);
    bool ok = named_file_read("scenario", name, EMBEDDED_SCENARIOS, MAX_INI_BYTES, &text, error) &&
              (parse(text.bytes, changes, scenario, error) || FAIL_IN(error, "%s", name));
    buffer_free(&text);
    find_beside(name, scenario->road);
    find_beside(name, scenario->map);
    return ok;
}
