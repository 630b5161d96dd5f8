#include "client.h"

#include "link.h"
#include "process.h"
#include "progress.h"
#include "silence.h"

static const double REDIAL_PAUSE = 0.01;
static const double LONGEST_WAIT = 0.05;
enum { PING_TICKS = 25 * 50, MOST_MANUALS = 100 };

typedef struct {
    Simulation *simulation;
    const ClientOptions *options;
    Link *link;
    Frame frame;
    WirePath reply;
    Buffer text;
    double next_tick; // on the clock
    int next_ping;
    bool asked;      // a real frame has been sent
    bool released;   // a `control` has come, without which the real simulator sends no other
    bool begun;      // a path has come; until then nothing moves, and nothing is judged
    int manuals;     // replies in a row that did not drive
    double driven;   // when one last did
    Credits credits; // of the last reply
    bool replied;    // to the last frame, if only with `manual`
    bool owed;       // a `control`, to the last real frame or on a new connection
    Silence silence;
    Progress progress;
    Error *error;
} Client;

void client_add_flags(Flags *flags, ClientOptions *options) {
    options->patience = 5;
    options->timeout = 55;
    flags_number(flags, "timeout", &options->timeout, 0.1, 86400,
                 "seconds without an answer before giving up on the planner or stage (default 55)");
}

// The car may roll over the line without a planner, but that is no drive of the planner's.
static bool finished(const Client *client) {
    return (client->simulation->over && !client->owed) || process_stopping();
}

static bool keep_waiting(const Client *client) {
    return silence_check(&client->silence, client->link, client->simulation->over, client->error);
}

// Serves the socket for a moment. With `timed`, the ticks that fall due meanwhile are driven.
static bool wait_a_little(Client *client, bool timed) {
    const ClientOptions *options = client->options;
    link_serve(client->link, timed ? client->next_tick - clock_now() : LONGEST_WAIT);
    double now = clock_now();
    // If we were held up ourselves, the planner must not be charged for the time.
    if (!timed || now > client->next_tick + TICK) {
        client->next_tick = timed ? now : now + TICK;
    }
    if (timed && now >= client->next_tick) {
        client->next_tick += TICK;
        if (!simulation_tick(client->simulation, client->error)) {
            return false;
        }
    }
    return !options->attend || options->attend(options->context, client->error);
}

// Once the drive has begun, the car drives on in real time while we dial.
static bool connect_to_planner(Client *client) {
    client->owed = true;
    if (client->asked) {
        silence_begin(&client->silence);
    }
    double began = clock_now();
    double dialled = -INFINITY;
    while (link_state(client->link) != LINK_UP && !finished(client)) {
        if (link_refused(client->link) && !client->options->real_client) {
            return FAIL(client->error, "the planner at %s turned us away: %s", client->options->url,
                        link_trouble(client->link));
        }
        if (!client->asked && clock_now() - began > client->options->patience) {
            return FAIL(client->error,
                        "no planner at %s: %s. Start one with `overtake up`, or run "
                        "both with `overtake drive`",
                        client->options->url, link_trouble(client->link));
        }
        if (link_state(client->link) == LINK_DOWN && clock_now() - dialled > REDIAL_PAUSE) {
            dialled = clock_now();
            link_dial(client->link);
        }
        if (!keep_waiting(client) || !wait_a_little(client, client->begun)) {
            return false;
        }
    }
    client->simulation->judge.card.redials += client->begun;
    return true;
}

// Leaves the reply in `client->reply`, whose count is -1 for `manual` or a lost connection.
static bool exchange(Client *client, const char *text, Histogram *replies) {
    double sent = clock_now();
    link_send(client->link, text);
    client->reply.count = -1;
    client->credits.known = client->replied = false;
    silence_begin(&client->silence);
    Slice event;
    while (!link_take_event(client->link, &event)) {
        if (link_state(client->link) != LINK_UP || finished(client)) {
            client->silence.hang_ups++;
            return true;
        }
        if (!keep_waiting(client) ||
            !wait_a_little(client, client->options->realtime && client->begun)) {
            return false;
        }
    }
    if (replies) {
        histogram_add(replies, clock_now() - sent);
    }
    if (!protocol_read_reply(event, &client->reply, &client->credits, client->error)) {
        return FAIL_IN(client->error, "the planner sent a broken reply");
    }
    client->replied = true;
    silence_end(&client->silence, replies != NULL, &client->credits, clock_now() - sent);
    return true;
}

static void credit_stages(const Client *client) {
    const Credits *credits = &client->credits;
    client->simulation->judge.card.shield_frames += credits->known && credits->shielded;
    for (StageId stage = 0; credits->known && stage < STAGE_COUNT; stage++) {
        shares_count(&client->simulation->judge.card.stages, stage, credits->strategy[stage],
                     credits->used[stage]);
    }
}

static void apply_reply(Client *client) {
    if (client->reply.count >= 0) {
        simulation_reply(client->simulation, client->reply.at, client->reply.count);
    }
}

static bool drive_until(Client *client, int tick) {
    bool ok = true;
    while (ok && client->simulation->highway.tick < tick && !client->simulation->over &&
           !process_stopping()) {
        ok = client->options->realtime ? wait_a_little(client, true)
                                       : simulation_tick(client->simulation, client->error);
    }
    return ok;
}

// Takes in whether the last reply drove, and gives up on a planner that never does.
static bool note_reply(Client *client) {
    if (!client->replied) {
        return true;
    }
    int count = client->reply.count;
    client->owed = count < 0;
    client->released |= count >= 0;
    client->begun |= count > 0;
    if (client->begun && count >= 0) {
        client->manuals = 0;
        client->driven = clock_now();
    }
    double patience = client->options->real_client ? client->options->timeout : 0;
    if (client->manuals++ <= MOST_MANUALS || clock_now() - client->driven < patience) {
        return true;
    }
    return FAIL(client->error,
                "the planner answers only `manual`, or with no path; give it the same --map as the "
                "simulator, and see its log%s",
                client->released ? ""
                                 : ". Like Udacity's, this simulator sends only null frames after "
                                   "its first, until it has had a `control`");
}

static bool send_latched(Client *client) {
    clock_sleep(TICK);
    bool ok = exchange(client, PROTOCOL_NULL, NULL) && note_reply(client);
    apply_reply(client);
    return ok;
}

static bool run_cycle(Client *client, Histogram *replies) {
    Simulation *simulation = client->simulation;
    int began = simulation->highway.tick;
    if (began >= client->next_ping) {
        link_send(client->link, "2");
        client->next_ping = began + PING_TICKS;
    }
    Timing timing = simulation_frame(simulation, &client->frame);
    protocol_write_frame(&client->frame, &client->text);
    if (!client->options->real_client) {
        FrameNotes notes = simulation_take_notes(simulation);
        protocol_add_notes(&notes, &client->text);
    }
    client->asked = client->owed = true;
    if (!exchange(client, client->text.bytes, replies) || !note_reply(client)) {
        return false;
    }
    credit_stages(client);
    if (!client->begun) {
        clock_sleep(TICK);
        return true;
    }
    bool quick = timing.quick && simulation->highway.tick == began;
    if (!quick && !drive_until(client, began + timing.lag)) {
        return false;
    }
    apply_reply(client);
    if (quick) {
        if (!exchange(client, PROTOCOL_NULL, NULL)) {
            return false;
        }
        apply_reply(client);
    }
    return drive_until(client, began + timing.lag);
}

static bool run(Client *client, Histogram *replies) {
    Simulation *simulation = client->simulation;
    bool ok = true;
    client->next_ping = 1;
    client->driven = clock_now();
    client->released = simulation->controller.path.count > 0; // by an earlier planner
    while (ok && !finished(client)) {
        if (link_state(client->link) != LINK_UP) {
            ok = connect_to_planner(client);
        } else {
            ok = client->asked && !client->released ? send_latched(client)
                                                    : run_cycle(client, replies);
        }
        const Scorecard *card = &simulation->judge.card;
        if (client->options->show_progress) {
            progress_show(&client->progress, simulation_progress(simulation),
                          "%.2f miles, %4.1f mph, incidents: %d", card->distance / MILE,
                          simulation->highway.ours.speed / MPH, card->incident_count);
        }
    }
    progress_clear(&client->progress);
    link_send(client->link, "41");
    link_send(client->link, "1");
    link_drain(client->link);
    return ok && ((simulation->over && !client->owed) ||
                  FAIL(client->error, "stopped before the end of the drive"));
}

bool client_run(Simulation *simulation, const ClientOptions *options, Histogram *replies,
                Error *error) {
    Client *client = allocate(1, sizeof *client);
    client->simulation = simulation;
    client->options = options;
    client->error = error;
    client->silence.timeout = options->timeout;
    client->link = link_new(options->url, options->real_client, error);
    bool ok = client->link && run(client, replies);
    link_destroy(client->link);
    buffer_free(&client->text);
    free(client);
    return ok;
}
