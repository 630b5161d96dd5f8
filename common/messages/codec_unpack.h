// Reads msgpack of any shape, from a source that is not trusted.
#pragma once

#include <msgpack.h>

#include "codec.h"

// Parses any one msgpack value within codec.h's limits. Destroy `unpacked` after a success.
bool codec_unpack(Slice bytes, msgpack_unpacked *unpacked, Error *error);
