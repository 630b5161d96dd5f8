// Records a bus from a thread of its own. It only listens, so it cannot slow the drive.
#pragma once

#include "bus.h"

typedef struct Recorder Recorder;

// Refuses to overwrite a file unless `force` is set.
Recorder *recorder_start(const BusOptions *bus, const char *path, bool force, Error *error);

// Whether it has the config, and so is missing nothing from here on; or has failed.
bool recorder_ready(const Recorder *recorder);

// A failure has been logged by then, and the recording has stopped.
bool recorder_failed(const Recorder *recorder);

// Takes what is still on its way, closes the file and says so. Returns false after a failure.
bool recorder_stop(Recorder *recorder);
