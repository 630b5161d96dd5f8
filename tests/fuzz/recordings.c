// Opens the bytes as a recording, judges the drive in it, and seeks.
#include <sys/mman.h>
#include <unistd.h>

#include "fuzzing.h"
#include "recording.h"
#include "review.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    int file = memfd_create("recording", 0);
    assert(write(file, data, size) == (ssize_t)size);
    Error error;
    Recording *recording = recording_adopt(file, "the input", &error);
    if (recording) {
        Review *review = allocate(1, sizeof *review);
        while (recording_next_bundle(recording)) {
            review_add(review, &recording->bundle);
        }
        review_free(review);
        free(review);
        recording_seek(recording, recording->duration / 2);
        recording_next_bundle(recording);
    }
    recording_close(recording);
    return 0;
}
