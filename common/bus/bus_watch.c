#include "bus_watch.h"

#include <pthread.h>
#include <stdatomic.h>

#include "bus.h"
#include "log.h"
#include "process.h"

static const double REMINDER_PERIOD = 60;
// A peer may just hang up on a wrong key, but so does one that is stopped in mid-handshake. Where
// we have no keys ourselves, that is the likelier cause.
enum { HANG_UPS_BORNE = 3 };

typedef struct {
    void *events;
    bool binds, has_keys;
    char endpoint[BUS_ADDRESS_SIZE];
} Watch;

// An event is two parts, of which the first begins with its number.
static int next_event(const Watch *watch) {
    uint16_t event = 0;
    char address = 0;
    bool ok = zmq_recv(watch->events, &event, sizeof event, 0) >= 0 &&
              zmq_recv(watch->events, &address, sizeof address, 0) >= 0;
    return ok ? event : ZMQ_EVENT_MONITOR_STOPPED;
}

static void tell(const Watch *watch) {
    log_line(watch->binds ? "refused a peer at %s: it has the wrong CURVE key, or only one of us "
                            "has keys. Give both the same --keys"
                          : "the bridge at %s refuses us: we have the wrong CURVE key, or only one "
                            "of us has keys. Give both the same --keys",
             watch->endpoint);
}

static void *keep_watch(void *context) {
    Watch *watch = context;
    double told = -INFINITY;
    int hang_ups = 0;
    for (int event = 0; (event = next_event(watch)) != ZMQ_EVENT_MONITOR_STOPPED;) {
        hang_ups = event == ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL ? hang_ups + 1 : 0;
        bool refused = hang_ups > (watch->has_keys ? 0 : HANG_UPS_BORNE) ||
                       event == ZMQ_EVENT_HANDSHAKE_FAILED_AUTH ||
                       event == ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL;
        if (refused && clock_now() - told > REMINDER_PERIOD) {
            told = clock_now();
            tell(watch);
        }
    }
    zmq_close(watch->events);
    free(watch);
    return NULL;
}

// Signals must go on waking the program's own threads.
static void start_thread(Watch *watch) {
    sigset_t all;
    sigset_t before;
    pthread_t thread;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int failure = pthread_create(&thread, NULL, keep_watch, watch);
    assert(failure == 0);
    pthread_detach(thread);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void bus_watch(zsock_t *socket, const char *endpoint, bool binds) {
    static atomic_int watches;
    char address[BUS_ADDRESS_SIZE];
    text_format(address, sizeof address, "inproc://watch-%d", watches++);
    zmq_socket_monitor(zsock_resolve(socket), address,
                       ZMQ_EVENT_HANDSHAKE_SUCCEEDED | ZMQ_EVENT_HANDSHAKE_FAILED_NO_DETAIL |
                           ZMQ_EVENT_HANDSHAKE_FAILED_PROTOCOL | ZMQ_EVENT_HANDSHAKE_FAILED_AUTH |
                           ZMQ_EVENT_MONITOR_STOPPED);
    Watch *watch = allocate(1, sizeof *watch);
    *watch =
        (Watch){zmq_socket(zsys_init(), ZMQ_PAIR), binds, zsock_mechanism(socket) == ZMQ_CURVE};
    text_copy(watch->endpoint, sizeof watch->endpoint, endpoint);
    zmq_connect(watch->events, address);
    start_thread(watch);
}
