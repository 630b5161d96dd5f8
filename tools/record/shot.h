// Gathers the messages of one frame, from a recording or from the bus.
#pragma once

#include "mcap.h"
#include "world.h"

// Starts as {0}; it is large.
typedef struct {
    Buffer bytes[TOPIC_COUNT]; // empty for a message that the frame lacks; the config stays
    Config config;
    World world;   // has no road until there is a good config
    int configs;   // how many different ones there have been
    Error trouble; // with the last config, if it was bad
    double time;
    int lost; // messages that were missed since the last shot
    bool complete;
    Telemetry telemetry;
    Cycle cycle;
} Shot;

// Returns true when this message completes a frame.
bool shot_add(Shot *shot, TopicId topic, Slice bytes, double time);

// Decodes one of its messages, if it has it and it is sound.
bool shot_decode(const Shot *shot, TopicId topic, void *message);

// Forgets a frame that is half gathered.
void shot_clear(Shot *shot);
void shot_free(Shot *shot);
