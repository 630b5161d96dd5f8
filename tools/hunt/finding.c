#include "finding.h"

static const Field FINDING_FIELDS[] = {
    {ONE(Finding, kind, FIELD_TEXT)},
    {ONE(Finding, incident, FIELD_RECORD), .record = &INCIDENT_SCHEMA},
    {ONE(Finding, scenario, FIELD_TEXT)},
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
