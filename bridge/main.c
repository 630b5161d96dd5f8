#include "process.h"
#include "server.h"
#include "setup.h"

int main(int argc, char **argv) {
    Flags flags = {"overtake-bridge [options]",
                   "Serves the simulator's WebSocket, and is the hub that the stages join."};
    ServerOptions server;
    BusOptions bus = {0};
    SetupOptions options = {0};
    bus_add_flags(&flags, &bus);
    server_add_flags(&flags, &server);
    bus_add_watchdog_flag(&flags, &server.watchdog);
    setup_add_flags(&flags, &options);
    flags_parse(&flags, argc, argv);
    // `overtake up` passes that flag, when it has given all the warnings itself.
    options.settings_quiet = options.quiet;
    process_catch_signals();

    Error error;
    int points = 0;
    Setup *setup =
        server_reply_points(&server, &points, &error) ? setup_new(&options, &error) : NULL;
    Hub *hub = setup ? hub_new(&bus, server.deadline_ms / 1000, &error) : NULL;
    bool ok = hub != NULL;
    if (ok) {
        Pipeline *pipeline = pipeline_new(hub, &setup->config, &setup->world, bus.port, points);
        ok = server_run(pipeline, &server, bus.port, &error);
        pipeline_destroy(pipeline);
    }
    hub_destroy(hub);
    setup_destroy(setup);
    return ok ? EXIT_CLEAN : error_report(&error);
}
