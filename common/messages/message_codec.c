// Apart from the tables, so that a program that only reads those needs no msgpack.
#include "messages.h"

void message_encode(TopicId topic, void *message, Buffer *out) {
    ((Header *)message)->version = MESSAGE_VERSION;
    codec_encode(&TOPICS[topic].schema, message, out);
}

bool message_decode(TopicId topic, Slice bytes, void *message, Error *error) {
    Header *header = message;
    *header = (Header){.version = MESSAGE_VERSION};
    if (topic == TOPIC_CONFIG) { // another release may not have all our tuning numbers
        ((Config *)message)->settings = settings_default();
    }
    bool ok = codec_decode(&TOPICS[topic].schema, bytes, message, error);
    // The version is read first, and explains a failure better than the field that broke.
    if (header->version != MESSAGE_VERSION) {
        ok = FAIL(error, "it has version %d, and this program reads version %d", header->version,
                  MESSAGE_VERSION);
    }
    return ok || FAIL_IN(error, "bad %s message", TOPICS[topic].name);
}
