#include "server_options.h"

#include "drive.h"
#include "hub.h"

void server_add_flags(Flags *flags, ServerOptions *options) {
    *options = (ServerOptions){"127.0.0.1", DEFAULT_DEADLINE * 1000};
    flags_text(flags, "host", "HOST", &options->host,
               "the address to listen on (default 127.0.0.1)")
        ->env = "OVERTAKE_HOST";
    flags_number(flags, "deadline-ms", &options->deadline_ms, 1, 600000,
                 "each stage's time to answer (default 30)")
        ->env = "OVERTAKE_DEADLINE_MS";
    flags_text(flags, "reply-points", "N", &options->reply_points,
               "the most points in a reply (default 150), or `all` for a whole stop")
        ->env = "OVERTAKE_REPLY_POINTS";
}

bool server_reply_points(const ServerOptions *options, int *points, Error *error) {
    const char *text = options->reply_points;
    double number = text ? MAX_ROUTE : USUAL_REPLY_POINTS;
    if (text && !text_equal(text, "all") &&
        (!text_to_number(text, &number) || number < LEAST_REPLY_POINTS ||
         number > MAX_WIRE_POINTS || number != floor(number))) {
        return FAIL(error, "--reply-points takes `all` or a whole number from %d to %d, not '%s'",
                    LEAST_REPLY_POINTS, MAX_WIRE_POINTS, text);
    }
    *points = (int)number;
    return true;
}
