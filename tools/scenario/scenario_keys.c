#include "scenario_keys.h"

#include <strings.h>

#include "ini_file.h"
#include "scenario_value.h"
#include "units.h"

#define KEY(Type, member) #member, offsetof(Type, member)

static const Key SCENARIO_KEYS[MOST_KEYS] = {
    {KEY(Scenario, description), KEY_TEXT},
    {KEY(Scenario, road), KEY_TEXT},
    {KEY(Scenario, map), KEY_TEXT},
    {KEY(Scenario, version), KEY_WHOLE, 1, 1000},
    {KEY(Scenario, seconds), KEY_REAL, 1, 3600},
    {KEY(Scenario, start), KEY_REAL, 0, 200000},
    {KEY(Scenario, hazard_at), KEY_REAL, 0, 5000},
    {KEY(Scenario, lane), KEY_WHOLE, 0, MAX_LANES - 1},
    {KEY(Scenario, speed_mph), KEY_REAL, 0, 100},
    {KEY(Scenario, traffic), KEY_WHOLE, 0, 120},
    {KEY(Scenario, final_speed_mph), KEY_REAL, 0, 100},
    {KEY(Scenario, speed_limit_mph), KEY_REAL, 10, 100},
    {KEY(Scenario, lag), KEY_WHOLE, 1, MOST_LAG},
};
static const Key SETTINGS_KEYS[MOST_KEYS] = {
    {KEY(RoadSettings, speed_limit_mph), KEY_SETTING}, {KEY(RoadSettings, lanes), KEY_SETTING},
    {KEY(RoadSettings, lane_width), KEY_SETTING},      {KEY(RoadSettings, car_length), KEY_SETTING},
    {KEY(RoadSettings, car_width), KEY_SETTING},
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
    {KEY(Group, keeps_rules), KEY_YES_NO},
    {KEY(Group, breach), KEY_REAL, 0, 1},
};
static const Key EVENT_KEYS[MOST_KEYS] = {
    {KEY(Event, cars), KEY_TEXT},
    {KEY(Event, at), KEY_REAL, 0, 3600},
    {KEY(Event, gap), KEY_REAL, -100, 1000},
    {KEY(Event, on_lane_change), KEY_YES_NO},
    {KEY(Event, every), KEY_REAL, 1, 3600},
    {KEY(Event, speed_mph), KEY_REAL, 0, 150},
    {KEY(Event, accel), KEY_REAL, 0.1, HARDEST_EVENT},
    {KEY(Event, lane), KEY_WHOLE, 0, MAX_LANES - 1},
    {KEY(Event, duration), KEY_REAL, 0.5, 20},
};

typedef struct {
    const char *kind;
    const char *name; // that of a car or an event, or else its kind
    const Key *keys;
    size_t offset; // of its record in the scenario
} Section;

static int list_sections(const Scenario *scenario, Section sections[MOST_SECTIONS]) {
    int count = 0;
    sections[count++] = (Section){"scenario", "scenario", SCENARIO_KEYS, 0};
    sections[count++] =
        (Section){"settings", "settings", SETTINGS_KEYS, offsetof(Scenario, settings)};
    for (int i = 0; i < scenario->group_count; i++) {
        sections[count++] = (Section){"car", scenario->groups[i].name, GROUP_KEYS,
                                      offsetof(Scenario, groups) + i * sizeof(Group)};
    }
    for (int i = 0; i < scenario->event_count; i++) {
        sections[count++] = (Section){"event", scenario->events[i].name, EVENT_KEYS,
                                      offsetof(Scenario, events) + i * sizeof(Event)};
    }
    return count;
}

static bool has_a_name(const Section *section) {
    return section->keys == GROUP_KEYS || section->keys == EVENT_KEYS;
}

static const Key *find_key(const Section *section, const char *name, Error *error) {
    const char *names[MOST_KEYS];
    int count = 0;
    for (; section->keys[count].name; count++) {
        names[count] = section->keys[count].name;
        if (text_equal(name, names[count])) {
            return &section->keys[count];
        }
    }
    ini_unknown("key", name, names, count, error);
    return NULL;
}

static bool set_value(Scenario *scenario, const Section *section, const Key *key, const char *text,
                      Error *error) {
    char where[REASON_SIZE];
    text_format(where, sizeof where, "scenario %s, %s.%s", scenario->name, section->name,
                key->name);
    return value_read(key, text, where, (char *)scenario + section->offset + key->offset, error) ||
           FAIL_IN(error, "%s", key->name);
}

static bool find_section(const Scenario *scenario, const char *kind, const char *name,
                         Section *found) {
    Section sections[MOST_SECTIONS];
    int count = list_sections(scenario, sections);
    for (int i = 0; i < count; i++) {
        *found = sections[i];
        if (text_equal(kind, found->kind) &&
            (!has_a_name(found) || strncmp(found->name, name, NAME_SIZE - 1) == 0)) {
            return true;
        }
    }
    return false;
}

static bool add_section(Scenario *scenario, const char *kind, const char *name, Error *error) {
    static const char *const kinds[] = {"scenario", "settings", "car", "event"};
    bool is_car = text_equal(kind, "car");
    if (!is_car && !text_equal(kind, "event")) {
        return ini_unknown("section", kind, kinds, COUNT_OF(kinds), error);
    }
    int *count = is_car ? &scenario->group_count : &scenario->event_count;
    int most = is_car ? MAX_GROUPS : MAX_EVENTS;
    if (*count == most) {
        return FAIL(error, "there are more than %d [%s] sections", most, kind);
    }
    text_copy(is_car ? scenario->groups[*count].name : scenario->events[*count].name, NAME_SIZE,
              name);
    ++*count;
    return true;
}

bool scenario_keys_read(Scenario *scenario, const char *section, const char *key, const char *value,
                        Error *error) {
    char kind[NAME_SIZE] = "scenario";
    size_t length = strcspn(section, " ");
    if (length > 0) {
        text_format(kind, sizeof kind, "%.*s", (int)length, section);
    }
    const char *name = section + length + strspn(section + length, " ");
    Section its;
    bool known =
        find_section(scenario, kind, name, &its) ||
        (add_section(scenario, kind, name, error) && find_section(scenario, kind, name, &its));
    const Key *found = known ? find_key(&its, key, error) : NULL;
    if (found && value_is_given(found, (char *)scenario + its.offset + found->offset)) {
        return FAIL(error, "%s: it is given twice; give each car and event its own name", key);
    }
    return found && set_value(scenario, &its, found, value, error);
}

// By its name, or by its kind and its name, as in "event.stop".
static bool is_called(const Section *section, const char *name) {
    size_t length = strlen(section->kind);
    return strcasecmp(name, section->name) == 0 ||
           (has_a_name(section) && strncmp(name, section->kind, length) == 0 &&
            name[length] == '.' && strcasecmp(name + length + 1, section->name) == 0);
}

// Finds the one section of that name which has the key.
static const Key *find_named_key(const Scenario *scenario, const char *name, const char *key,
                                 Section *found, Error *error) {
    Section sections[MOST_SECTIONS];
    const char *names[MOST_SECTIONS];
    int count = list_sections(scenario, sections);
    for (int i = 0; i < count; i++) {
        names[i] = sections[i].name;
    }
    ini_unknown("section", name, names, count, error); // unless one is called so
    const Key *result = NULL;
    for (const Section *section = sections; section < sections + count; section++) {
        const Key *its = is_called(section, name) ? find_key(section, key, error) : NULL;
        if (its && result) {
            error_set(error, "two sections have that name; write %s.%s.%s or %s.%s.%s", found->kind,
                      name, key, section->kind, name, key);
            return NULL;
        }
        if (its) {
            result = its;
            *found = *section;
        }
    }
    return result;
}

bool scenario_keys_change(Scenario *scenario, const char *change, Error *error) {
    char name[REASON_SIZE];
    size_t length = strcspn(change, "=");
    text_format(name, sizeof name, "%.*s", (int)length, change);
    char *dot = strrchr(name, '.');
    if (!dot || !change[length]) {
        return FAIL(error, "write a section's name, a key and a value, such as lorry.ahead=30");
    }
    *dot = '\0';
    Section section = {0};
    const Key *key = find_named_key(scenario, name, dot + 1, &section, error);
    return key && set_value(scenario, &section, key, change + length + 1, error);
}

void scenario_keys_name(const Scenario *scenario, const Range *member, char name[KEY_NAME_SIZE]) {
    Section sections[MOST_SECTIONS];
    int count = list_sections(scenario, sections);
    size_t offset = (const char *)member - (const char *)scenario;
    for (const Section *section = sections; section < sections + count; section++) {
        for (const Key *key = section->keys; key->name; key++) {
            if (section->offset + key->offset != offset) {
                continue;
            }
            Section same;
            Error error;
            bool plain = find_named_key(scenario, section->name, key->name, &same, &error);
            text_format(name, KEY_NAME_SIZE, "%s%s%s.%s", plain ? "" : section->kind,
                        plain ? "" : ".", section->name, key->name);
            text_make_printable(name);
        }
    }
}

static void write_section(const Scenario *scenario, const Section *section, Buffer *out) {
    bool begun = false;
    for (const Key *key = section->keys; key->name; key++) {
        const char *member = (const char *)scenario + section->offset + key->offset;
        if (!value_is_given(key, member)) {
            continue;
        }
        if (!begun) {
            buffer_format(out, has_a_name(section) ? "\n[%s %s]\n" : "\n[%s]\n", section->kind,
                          section->name);
        }
        begun = true;
        buffer_format(out, "%s = ", key->name);
        value_write(key, member, out);
        buffer_add_text(out, "\n");
    }
}

void scenario_keys_write(const Scenario *scenario, Buffer *out) {
    Section sections[MOST_SECTIONS];
    int count = list_sections(scenario, sections);
    for (int i = 0; i < count; i++) {
        write_section(scenario, &sections[i], out);
    }
}
