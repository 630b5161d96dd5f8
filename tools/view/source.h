// What the viewer shows: a live bus, or a recording.
#pragma once

#include "bus.h"
#include "history.h"
#include "recording.h"

// Starts as {0}; it is large.
typedef struct {
    History history;
    int news; // goes up whenever there is something new to tell

    // For a live stack.
    zsock_t *socket;
    FrameBundle gathering;
    Buffer frame; // the latest, as a note
    int frames;
    double noted;
    Status status;
    double heard; // 0 while no stack answers

    // For a recording, which is searched for its moments a little at a time.
    const char *file;
    Recording *shown, *searching;
    double searched;
} Source;

bool source_open_live(Source *source, const BusOptions *bus, Error *error);
bool source_open_file(Source *source, const char *file, const SetupOptions *setup, Error *error);
void source_close(Source *source);

// Does a few milliseconds of listening or searching.
void source_attend(Source *source);

// Holds the config, once there is one.
const FrameBundle *source_bundle(const Source *source);

// Goes to the recording's first frame at or after `time`, or with a `step` of 1 or -1 to the one
// after or before that time. Returns false if there is no frame at all.
bool source_go_to(Source *source, double time, int step);
