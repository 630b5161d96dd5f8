// `overtake view`. A page is sent only what it has room for, so a slow one just sees fewer frames.
#include "view.h"

#include "assets.h"
#include "json.h"
#include "notes.h"
#include "process.h"
#include "source.h"
#include "unused.h"

static const double ATTEND_PERIOD = 0.005;

typedef struct {
    double time;
    int step;
} Request;

static const Field REQUEST_FIELDS[] = {
    {ONE(Request, time, FIELD_DOUBLE)},
    {ONE(Request, step, FIELD_INT), .optional = true},
};
static const Schema REQUEST = SCHEMA(REQUEST_FIELDS);

// What one connection has been told.
typedef struct Page {
    struct Page *next;
    struct lws *connection;
    const Embedded *asset;
    Outbox outbox;
    int configs, news, frames, moments;
    bool asks;
    Request request;
} Page;

typedef struct {
    Source source;
    Page *pages;
    Buffer note;
} Viewer;

static void tell(Page *page, const Buffer *note) {
    outbox_add(&page->outbox, page->connection, buffer_slice(note));
}

static void tell_news(Viewer *viewer, Page *page) {
    const Source *source = &viewer->source;
    page->news = source->news;
    if (source->file) {
        note_moments(&viewer->note, &source->history, page->moments, source->searched);
        page->moments = (int)(source->history.moments.size / sizeof(Moment));
    } else {
        note_status(&viewer->note, source->heard != 0 ? &source->status : NULL);
    }
    tell(page, &viewer->note);
}

static void bring_up_to_date(Viewer *viewer, Page *page) {
    Source *source = &viewer->source;
    const FrameBundle *bundle = source_bundle(source);
    if (page->outbox.queue.size > 0) {
        return;
    }
    bool found = page->asks && source_go_to(source, page->request.time, page->request.step);
    page->asks = false;
    if (page->configs != bundle->configs && bundle->world.road) {
        page->configs = bundle->configs;
        note_road(&viewer->note, bundle, source->file, source->file ? source->shown->duration : 0);
        tell(page, &viewer->note);
    }
    if (page->news != source->news) {
        tell_news(viewer, page);
    }
    if (found) {
        note_frame(&viewer->note, bundle, &source->history);
        tell(page, &viewer->note);
    } else if (page->frames != source->frames) {
        page->frames = source->frames;
        tell(page, &source->frame);
    }
}

static void take_request(Viewer *viewer, Page *page, Slice bytes) {
    char text[128];
    Request request;
    Error error;
    text_format(text, sizeof text, "%.*s", (int)bytes.size, bytes.bytes);
    if (viewer->source.file && bytes.size > 0 && json_read(&REQUEST, text, &request, &error)) {
        page->request = request;
        page->asks = true;
        bring_up_to_date(viewer, page);
    }
}

static void forget(Viewer *viewer, Page *page) {
    for (Page **link = &viewer->pages; *link; link = &(*link)->next) {
        if (*link == page) {
            *link = page->next;
            break;
        }
    }
    buffer_free(&page->outbox.queue);
}

static int on_event(struct lws *connection, enum lws_callback_reasons reason, void *user, void *in,
                    size_t size) {
    Viewer *viewer = web_user(connection);
    Page *page = user;
    switch (reason) {
    case LWS_CALLBACK_HTTP:
        return assets_begin(connection, in, &page->asset);
    case LWS_CALLBACK_HTTP_WRITEABLE: {
        const Embedded *asset = page ? page->asset : NULL;
        if (!asset) {
            return 0;
        }
        page->asset = NULL;
        return assets_send_body(connection, asset);
    }
    case LWS_CALLBACK_FILTER_PROTOCOL_CONNECTION:
        return assets_admit(connection) ? 0 : -1;
    case LWS_CALLBACK_ESTABLISHED:
        *page = (Page){viewer->pages, connection, .news = -1};
        viewer->pages = page;
        return 0;
    case LWS_CALLBACK_RECEIVE:
        take_request(viewer, page, (Slice){in, size});
        return 0;
    case LWS_CALLBACK_SERVER_WRITEABLE:
        return outbox_flush(&page->outbox, connection) ? 0 : -1;
    case LWS_CALLBACK_CLOSED:
        forget(viewer, page);
        return 0;
    default:
        return 0;
    }
}

static void on_tick(void *user) {
    Viewer *viewer = user;
    source_attend(&viewer->source);
    for (Page *page = viewer->pages; page; page = page->next) {
        bring_up_to_date(viewer, page);
    }
}

int view_choose_port(const char *host) {
    Error error;
    int port = VIEW_PORT;
    if (!web_find_port(host, &port, &error)) {
        port = 0;
        web_find_port(host, &port, &error);
    }
    return port;
}

static bool serve(Viewer *viewer, const char *host, int port, bool quiet, Error *error) {
    port = port != 0 ? port : view_choose_port(host);
    WebOptions options = {host, port, on_event, sizeof(Page), on_tick, ATTEND_PERIOD, viewer};
    Web *web = web_new(&options, error);
    if (!web) {
        return false;
    }
    if (!quiet) {
        printf("Watch at http://127.0.0.1:%d/ (Ctrl-C stops it)\n", port);
        fflush(stdout);
    }
    web_run(web);
    web_destroy(web);
    return true;
}

static bool open_source(Source *source, const Flags *flags, const BusOptions *bus,
                        const SetupOptions *setup, Error *error) {
    if (flags->word_count == 0) {
        flags_warn_unused(flags, "map", "a running stack sends its own map");
        unused_by_listener(flags, bus);
        return source_open_live(source, bus, error);
    }
    if (!source_open_file(source, flags->words[0], setup, error)) {
        return false;
    }
    flags_warn_unused(flags, BUS_FLAGS,
                      "a file is shown, not a stack; the page's port is --http-port");
    recording_warn_of_flags(source->shown, flags);
    return true;
}

int command_view(int argc, char **argv) {
    Flags flags = {"overtake view [FILE] [options]",
                   "Serves a page that shows a running stack, or with FILE a recording.", 0, 1};
    int port = 0;
    const char *host = "127.0.0.1";
    bool quiet = false;
    BusOptions bus = {0};
    SetupOptions setup = {0};
    flags_int(&flags, "http-port", &port, 1, 65535,
              "the page's port (default: 8567, or a free one)")
        ->env = "OVERTAKE_HTTP_PORT";
    flags_text(&flags, "http-host", "IP", &host, "the address to listen on (default 127.0.0.1)");
    flags_switch(&flags, "quiet", &quiet, "do not print the address");
    bus_add_flags(&flags, &bus);
    setup_add_map_flag(&flags, &setup, "the road, for a text file of frames");
    flags_parse(&flags, argc, argv);
    process_catch_signals();

    Error error;
    Viewer *viewer = allocate(1, sizeof *viewer);
    bool ok = open_source(&viewer->source, &flags, &bus, &setup, &error) &&
              serve(viewer, host, port, quiet, &error);
    source_close(&viewer->source);
    buffer_free(&viewer->note);
    free(viewer);
    return ok ? EXIT_CLEAN : error_report(&error);
}
