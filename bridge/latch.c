#include "latch.h"

// A simulator that is free sends a real frame after each tick, so its null ones cannot go on for
// this long. The count is there because one slow display frame can take as long.
static const double LATCHED_AFTER = 15 * TICK;
enum { LEAST_NULLS = 8 };

void latch_note_frame(Latch *latch, const Frame *frame, bool got_path) {
    latch->nulls = 0;
    latch->ruled_out |= got_path || (frame && frame->previous.count > 0);
}

bool latch_needs_release(Latch *latch, double now) {
    if (latch->ruled_out) {
        return false;
    }
    if (latch->nulls++ == 0) {
        latch->since = now;
    }
    bool latched = latch->nulls >= LEAST_NULLS && now - latch->since >= LATCHED_AFTER;
    latch->nulls = latched ? 0 : latch->nulls;
    return latched;
}
