// The names of tuning numbers that a release has had. Each is accepted for good.
#pragma once

// clang-format off
// These do nothing now, and get a warning. A row is as it last stood in its table, but that its
// reason says what took its place.
#define RETIRED_TUNING(ROW) \
    ROW(feared, 0.15, "", 0, 1, "the shield allows for every future, however unlikely") \
    ROW(worst_share, 0.1, "", 0, 1, "the shield refuses a path whose worst case is a collision") \
    ROW(spare_time, 0.07, "s", 0, 0.5, "the time in hand is worked out from the lag") \
    ROW(turning_back_time, 1, "s", 0, 2, "a lane change is called off for as long as the shield finds a stop in the old lane")

// The old name, and the new. Either one stands for whichever of them is a row of a table.
#define RENAMED_TUNING(ROW) \
    ROW(aftermath, terminal_time) \
    ROW(cost_pace, cost_steering) \
    ROW(resolve, hysteresis)
// clang-format on
