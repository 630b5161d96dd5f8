#include "entry_json.h"

#include <math.h>
#include <stdio.h>

#include "ini_file.h"
#include "json.h"
#include "log.h"

bool topic_from_user(const char *name, TopicId *topic, Error *error) {
    const char *names[TOPIC_HELLO];
    for (*topic = 0; *topic < TOPIC_HELLO; ++*topic) {
        names[*topic] = TOPICS[*topic].name;
        if (text_equal(name, names[*topic])) {
            return true;
        }
    }
    return ini_unknown("topic", name, names, TOPIC_HELLO, error);
}

void entry_print_json(Slice bytes, double time) {
    static LogLimit complaints;
    Buffer text = {0};
    Error error = {"it is not a map with keys"};
    if (!json_add_packed(&text, bytes, &error) || !text_starts_with(text.bytes, "{\"")) {
        log_limited(&complaints, "warning: skipped a message: %s", error.text);
    } else if (isnan(time)) {
        puts(text.bytes);
    } else {
        printf("{\"time\":%.3f,%s\n", time, text.bytes + 1);
    }
    buffer_free(&text);
}
