#include "transcript.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#include "log.h"
#include "mcap_writer.h"
#include "planner.h"
#include "text_file.h"

enum { MAX_TRANSCRIPT_BYTES = 1 << 30, USUAL_LAG = 3 };

typedef struct {
    const char *path;
    McapWriter *writer;
    Planner *planner;
    Frame frame;
    Buffer encoded, reply;
    Entry entry;
    int frames;
    LogLimit warnings;
} Conversion;

static bool write_message(Conversion *conversion, TopicId topic, void *message, Error *error) {
    message_encode(topic, message, &conversion->encoded);
    conversion->entry.topic = topic;
    conversion->entry.sequence++;
    conversion->entry.bytes = buffer_slice(&conversion->encoded);
    return mcap_writer_add(conversion->writer, &conversion->entry, error);
}

static bool write_cycle(Conversion *conversion, Slice text, Error *error) {
    Planner *planner = conversion->planner;
    const Cycle *cycle = &planner->cycle;
    int ticks = planner->telemetry.trail_count;
    conversion->entry.log_time += (uint64_t)((ticks > 0 ? ticks : USUAL_LAG) * TICK * 1e9);
    conversion->frames++;
    drive_write_reply(&planner->drive, &conversion->reply);
    void *outputs[STAGE_COUNT] = {&planner->prediction, &planner->behaviour, &planner->path};
    bool ok = write_message(conversion, TOPIC_FRAME, &(Wire){cycle->header, text}, error) &&
              write_message(conversion, TOPIC_TELEMETRY, &planner->telemetry, error);
    for (StageId stage = 0; ok && stage < STAGE_COUNT; stage++) {
        ok = !cycle->used[stage] ||
             write_message(conversion, STAGE_TOPICS[stage], outputs[stage], error);
    }
    Wire reply = {cycle->header, buffer_slice(&conversion->reply)};
    return ok && write_message(conversion, TOPIC_REPLY, &reply, error) &&
           write_message(conversion, TOPIC_CYCLE, &planner->cycle, error);
}

// Logs often have a prefix on each line, and the planner's own replies in between.
static bool convert_line(Conversion *conversion, char *line, int number, Error *error) {
    char *start = strstr(line, "42[");
    if (!start || strstr(start, "\"control\"") || strstr(start, "\"manual\"")) {
        return true;
    }
    start = text_trim(start);
    Slice text = {start, strlen(start)};
    PacketKind kind = protocol_read_frame(text, &conversion->frame, error);
    if (kind == PACKET_TELEMETRY) {
        TakeoverOutcome outcome = planner_answer(conversion->planner, &conversion->frame);
        if (outcome == TAKEOVER_DRIVING) {
            return write_cycle(conversion, text, error);
        }
        *error = conversion->planner->drive.takeover.problem;
        if (outcome == TAKEOVER_OTHER_ROAD) {
            return FAIL(error,
                        "line %d: the frame is from another road than the loaded map; name "
                        "its map with --map (`scripts/get-udacity-map` gets Udacity's)",
                        number);
        }
    }
    if (kind != PACKET_NULL) {
        log_limited(&conversion->warnings, "%s: line %d: warning: skipped a frame: %s",
                    conversion->path, number, error->text);
    }
    return true;
}

static bool convert(const char *path, char *text, Setup *setup, int file, Error *error) {
    Lineup lineup;
    lineup_choose(&(LineupOptions){0}, &lineup, error);
    Conversion *conversion = allocate(1, sizeof *conversion);
    conversion->path = path;
    conversion->writer = mcap_writer_new(file);
    conversion->planner = planner_new(&setup->world, &setup->config.map, &lineup);
    conversion->planner->keeps_telemetry = true;
    bool ok = write_message(conversion, TOPIC_CONFIG, &setup->config, error);
    int number = 1;
    for (char *line = text_next_line(&text); ok && line; line = text_next_line(&text)) {
        ok = convert_line(conversion, line, number++, error);
    }
    ok =
        ok && (conversion->frames > 0 ||
               FAIL(error, "it is not an MCAP recording, and has no 42[\"telemetry\",...] frames"));
    Error closing;
    if (!mcap_writer_close(conversion->writer, &closing) && ok) {
        ok = FAIL(error, "cannot write a temporary file: %s", closing.text);
    }
    buffer_free(&conversion->encoded);
    buffer_free(&conversion->reply);
    free(conversion->planner);
    free(conversion);
    return ok;
}

int transcript_convert(const char *path, const SetupOptions *options, Error *error) {
    FILE *temporary = tmpfile();
    if (!temporary) {
        error_set(error, "cannot make a temporary file: %s", strerror(errno));
        return -1;
    }
    Buffer text = {0};
    bool is_text = text_file_read(path, MAX_TRANSCRIPT_BYTES, &text, error) ||
                   FAIL(error, "it is neither an MCAP recording nor a text file of frames");
    Setup *setup = is_text ? setup_new(options, error) : NULL;
    bool ok = setup && convert(path, text.bytes, setup, dup(fileno(temporary)), error);
    int file = ok ? dup(fileno(temporary)) : -1;
    setup_destroy(setup);
    buffer_free(&text);
    fclose(temporary);
    return file;
}
