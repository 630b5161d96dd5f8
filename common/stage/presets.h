// Named choices of one strategy for each stage.
#pragma once

#include "flags.h"
#include "messages.h"

typedef struct {
    const char *name;
    const char *strategies[STAGE_COUNT];
} Preset;

extern const Preset PRESETS[];
extern const int PRESET_COUNT;

void preset_add_flag(Flags *flags, const char **name);

// NULL asks for the default. A wrong name gets an error that lists the right ones.
const Preset *preset_find(const char *name, Error *error);
