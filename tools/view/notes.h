// The JSON that the page is sent. page/types.js describes it. Each replaces the buffer's contents.
#pragma once

#include "history.h"

// `file` is the recording's name, or NULL for a live stack.
void note_road(Buffer *out, const FrameBundle *bundle, const char *file, double duration);

void note_frame(Buffer *out, const FrameBundle *bundle, const History *history);

// The moments from index `first` on, and how far the recording has been searched for them.
void note_moments(Buffer *out, const History *history, int first, double searched);

// NULL says that no stack answers.
void note_status(Buffer *out, const Status *status);
