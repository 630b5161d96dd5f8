// Each line is a frame. Whatever the reader accepts, the planner must answer readably.
#include "fuzzing.h"

static void answer(Planner *planner, Slice text) {
    static Frame frame;
    static WirePath path;
    static Buffer reply;
    Credits credits;
    Error error;
    protocol_read_reply(text, &path, &credits, &error);
    if (protocol_read_frame(text, &frame, &error) == PACKET_TELEMETRY &&
        planner_answer(planner, &frame) != TAKEOVER_OTHER_ROAD) {
        drive_write_reply(&planner->drive, &reply);
        assert(protocol_read_reply(buffer_slice(&reply), &path, &credits, &error) &&
               path.count >= 2);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Planner *planner = planner_of(usual_setup(), "default");
    const char *end = (const char *)data + size;
    for (const char *at = (const char *)data; at < end;) {
        const char *stop = memchr(at, '\n', end - at);
        stop = stop ? stop : end;
        answer(planner, (Slice){at, stop - at});
        at = stop + 1;
    }
    free(planner);
    return 0;
}
