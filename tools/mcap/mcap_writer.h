// Writes a recording. Whatever has been flushed survives a crash.
#pragma once

#include "mcap.h"

typedef struct McapWriter McapWriter;

// The writer closes `file`.
McapWriter *mcap_writer_new(int file);

// These return false once any write has failed. A chunk holds at most a second of the drive.
bool mcap_writer_add(McapWriter *writer, const Entry *entry, Error *error);
bool mcap_writer_flush(McapWriter *writer, Error *error);

// Adds the index, and frees the writer.
bool mcap_writer_close(McapWriter *writer, Error *error);
