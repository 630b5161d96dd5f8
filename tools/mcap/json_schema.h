// Describes a message as JSON Schema, for the tools that read our recordings.
#pragma once

#include "codec.h"

void json_schema_add(Buffer *out, const Schema *schema);
