#include "finding.h"

static const Field FINDING_FIELDS[] = {
    {ONE(Finding, kind, FIELD_TEXT)},
    {ONE(Finding, incident, FIELD_RECORD), .record = &INCIDENT_SCHEMA},
    {LIST(Finding, lines, FIELD_TEXT, line_count)},
    {ONE(Finding, cars, FIELD_INT)},
    {ONE(Finding, events, FIELD_INT)},
    {ONE(Finding, shrunk, FIELD_BOOL)},
    {ONE(Finding, first_breach, FIELD_DOUBLE)},
    {ONE(Finding, seed, FIELD_INT)},
    {ONE(Finding, command, FIELD_TEXT)},
};
static const Schema FINDING = SCHEMA(FINDING_FIELDS);

static const Field FIELDS[] = {
    {ONE(Outcome, index, FIELD_INT)},
    {LIST(Outcome, found, FIELD_RECORD, count), .record = &FINDING, .sparse = true},
};
const Schema OUTCOME_SCHEMA = SCHEMA(FIELDS);

void finding_keep_scenario(Finding *finding, const Scenario *scenario) {
    Buffer text = {0};
    scenario_keys_write(scenario, &text);
    finding->line_count = 0;
    for (char *rest = text.bytes; rest && *rest && finding->line_count < SCENARIO_LINES;) {
        text_copy(finding->lines[finding->line_count++], SCENARIO_LINE_SIZE, strsep(&rest, "\n"));
    }
    finding->cars = scenario->group_count;
    finding->events = scenario->event_count;
    buffer_free(&text);
}

void finding_add_scenario(const Finding *finding, Buffer *out) {
    for (int i = 0; i < finding->line_count; i++) {
        buffer_format(out, "%s\n", finding->lines[i]);
    }
}

bool finding_read_scenario(const Finding *finding, Scenario *scenario, Error *error) {
    Buffer text = {0};
    buffer_add_text(&text, "");
    finding_add_scenario(finding, &text);
    bool ok = scenario_parse(text.bytes, scenario, error);
    buffer_free(&text);
    return ok;
}

void finding_tell(Finding *finding, const char *kind, double time, const char *detail) {
    Incident *incident = &finding->incident;
    *incident = (Incident){.fault = "ours", .time = time, .car = NO_CAR};
    text_copy(finding->kind, sizeof finding->kind, kind);
    text_copy(incident->kind, sizeof incident->kind, kind);
    text_copy(incident->detail, sizeof incident->detail, detail);
}
