#include "listen.h"

#include "process.h"

static const double PATIENCE = 1.5;

zsock_t *listen_to(const BusOptions *options, const char *prefix, Error *error) {
    zsock_t *socket = bus_connect(options, BUS_TOPICS, error);
    if (socket) {
        zsock_set_subscribe(socket, prefix);
    }
    return socket;
}

bool listen_for_status(zsock_t *socket, Status *status) {
    bool heard = false;
    Parcel parcel;
    for (; bus_receive(socket, &parcel); parcel_close(&parcel)) {
        Status latest;
        Error error;
        if (topic_find(parcel_part(&parcel, 0)) == TOPIC_STATUS &&
            message_decode(TOPIC_STATUS, parcel_part(&parcel, 1), &latest, &error)) {
            *status = latest;
            heard = true;
        }
    }
    return heard;
}

bool listen_find_stack(const BusOptions *options, Status *status, Error *error) {
    zsock_t *socket = listen_to(options, TOPICS[TOPIC_STATUS].name, error);
    if (!socket) {
        return false;
    }
    bool heard = false;
    for (double end = clock_now() + PATIENCE; !heard && clock_now() < end;) {
        heard = bus_wait(&socket, 1, end - clock_now()) && listen_for_status(socket, status);
    }
    zsock_destroy(&socket);
    char address[BUS_ADDRESS_SIZE];
    bus_address(options, address);
    return heard || FAIL(error,
                         "no stack answers at %s; start one with `overtake up`, or name its "
                         "--port, or its --bus and --keys",
                         address);
}
