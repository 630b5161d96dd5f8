#include "history.h"

static const Reading *readings_of(const History *history, int *count) {
    *count = (int)(history->readings.size / sizeof(Reading));
    return (const Reading *)history->readings.bytes;
}

void history_add(History *history, const FrameBundle *bundle) {
    Review *review = &history->review;
    int count = 0;
    const Reading *readings = readings_of(history, &count);
    if (count > 0 && bundle->time < readings[count - 1].time) { // a new bridge counts from zero
        history->readings.size = 0;
    }
    review_add(review, bundle);
    Reading reading = {bundle->time,
                       (float)bundle->telemetry.speed,
                       (float)review->judge.accel,
                       (float)review->judge.jerk,
                       (float)review->clean_distance,
                       review->incidents};
    buffer_add(&history->readings, &reading, sizeof reading);
    buffer_add(&history->moments, review->moments, review->moment_count * sizeof(Moment));
}

void history_trim(History *history) {
    int count = 0;
    const Reading *readings = readings_of(history, &count);
    if (count > 0) {
        const Reading *kept = history_window(history, readings[count - 1].time, &count);
        history->readings.size = count * sizeof(Reading);
        memmove(history->readings.bytes, kept, history->readings.size);
    }
    history->moments.size = 0;
}

static int first_after(const Reading *readings, int count, double time) {
    int low = 0;
    while (low < count) {
        int middle = (low + count) / 2;
        if (readings[middle].time <= time) {
            low = middle + 1;
        } else {
            count = middle;
        }
    }
    return low;
}

const Reading *history_window(const History *history, double time, int *count) {
    enum { MOST = 2000 }; // twice what a frame at every tick would give
    const Reading *readings = readings_of(history, count);
    if (*count == 0) {
        return readings;
    }
    int end = first_after(readings, *count, time);
    *count = clamp_int(end - first_after(readings, end, time - CHART_SECONDS), 0, MOST);
    return readings + end - *count;
}

void history_free(History *history) {
    review_free(&history->review);
    buffer_free(&history->readings);
    buffer_free(&history->moments);
}
