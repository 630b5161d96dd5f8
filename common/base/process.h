// What every program needs of the system: clocks, and a way to be told to stop.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// Seconds on a clock that never jumps.
double clock_now(void);

// Nanoseconds since 1970.
int64_t clock_epoch_ns(void);

// Returns early on a signal.
void clock_sleep(double seconds);

// From here on SIGINT, SIGTERM and SIGHUP make process_stopping() true, and SIGPIPE is ignored.
void process_catch_signals(void);
bool process_stopping(void);

// For an observer: this thread no longer takes a core from a stage that has work to do.
void process_give_way(void);

// Ends the program unless this is called again within `seconds`. 0 turns that off.
void process_watchdog(int seconds);
