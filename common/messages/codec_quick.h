// A shortcut for decoding what our own encoder writes, straight from the bytes into the struct.
#pragma once

#include "codec.h"

// No real quantity comes near this, and anything below it can be cast to an int.
#define CODEC_LARGEST 1e9

// Gives up on anything else, such as keys in another order, and leaves that to msgpack-c.
bool codec_decode_quickly(const Schema *schema, Slice bytes, void *record);

bool codec_decode_fully(const Schema *schema, Slice bytes, void *record, Error *error);

// Stores text as a field of that type does.
void codec_store_text(const Field *field, Slice text, void *value);
