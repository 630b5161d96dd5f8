#include "control.h"

#include "process.h"

static const double CONNECT_PATIENCE = 1;
static const double REPLY_PATIENCE = 30;

static const Field FIELDS[] = {
    {ONE(Order, target, FIELD_TEXT)},
    {LIST(Order, command, FIELD_SLICE, word_count)},
    {LIST(Order, environment, FIELD_SLICE, variable_count)},
    {ONE(Order, folder, FIELD_SLICE)},
};
const Schema ORDER_SCHEMA = SCHEMA(FIELDS);

#define ADDRESS "ipc://@overtake-%d.control"

zsock_t *control_bind(int port, Error *error) {
    zsock_t *socket = bus_socket(ZMQ_REP);
    if (zsock_bind(socket, ADDRESS, port) < 0) {
        error_set(error, "a stack is already up on port %d; stop it, or choose another --port",
                  port);
        zsock_destroy(&socket);
    }
    return socket;
}

void control_reply(zsock_t *socket, bool ok, const char *text) {
    Slice parts[] = {text_slice(ok ? "ok" : "failed"), text_slice(text)};
    bus_send(socket, parts, COUNT_OF(parts));
}

static bool send_order(zsock_t *socket, const Order *order) {
    Buffer encoded = {0};
    codec_encode(&ORDER_SCHEMA, order, &encoded);
    Slice part = buffer_slice(&encoded);
    bool sent = false;
    for (double end = clock_now() + CONNECT_PATIENCE; !sent && clock_now() < end;) {
        clock_sleep(CONNECT_PATIENCE / 200);
        sent = bus_send(socket, &part, 1);
    }
    buffer_free(&encoded);
    return sent;
}

bool control_send(int port, const Order *order, Error *reply) {
    zsock_t *socket = bus_socket(ZMQ_REQ);
    zsock_set_immediate(socket, 1);
    zsock_connect(socket, ADDRESS, port);
    Parcel parcel;
    bool ok = false;
    if (!send_order(socket, order)) {
        error_set(reply,
                  "no `overtake up` is running on port %d; start one, or name its --port. "
                  "Under compose, use its own commands: see docs/compose.md",
                  port);
    } else if (!bus_wait(&socket, 1, REPLY_PATIENCE) || !bus_receive(socket, &parcel)) {
        error_set(reply, "the stack on port %d did not answer", port);
    } else {
        Slice text = parcel_part(&parcel, 1);
        ok = slice_equal(parcel_part(&parcel, 0), text_slice("ok"));
        error_set(reply, "%.*s", (int)text.size, text.bytes);
        parcel_close(&parcel);
    }
    zsock_destroy(&socket);
    return ok;
}
