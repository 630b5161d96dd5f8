// Warnings for flags and variables that would otherwise be ignored in silence, where several
// commands share the reason.
#pragma once

#include "bus.h"
#include "lineup_flags.h"

// The settings that describe the driver, and not the road or the cars.
#define TASTE_FLAGS "time-gap comfort-accel comfort-brake comfort-jerk bend-accel"
#define BUS_FLAGS "port bus keys private-network"
#define LINEUP_VARIABLES                                                                           \
    "OVERTAKE_PRESET OVERTAKE_PREDICTION OVERTAKE_BEHAVIOUR OVERTAKE_TRAJECTORY"

// For a command that drives a planner which somebody else has started.
void unused_by_remote_planner(const Flags *flags, const Settings *settings);

// For one that starts the stages itself, but for those left out.
void unused_by_lineup(const Flags *flags, const LineupOptions *options,
                      const bool left_out[STAGE_COUNT]);

// Whether any of these strategies may read the settings that describe the driver. If none does,
// the second warns of them.
bool lineup_has_taste(const Lineup *lineup);
void unused_by_classics(const Flags *flags, const Settings *settings);

void unused_by_map(const Flags *flags);

// For any that uses a bus, and for one that only joins it.
void unused_by_bus(const Flags *flags, const BusOptions *bus);
void unused_by_listener(const Flags *flags, const BusOptions *bus);
