#include "process.h"

#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#include "error.h"

static atomic_bool stopping;

double clock_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

int64_t clock_epoch_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

void clock_sleep(double seconds) {
    if (seconds > 0) {
        time_t whole = (time_t)seconds;
        struct timespec span = {whole, (long)((seconds - (double)whole) * 1e9)};
        nanosleep(&span, NULL);
    }
}

static void on_signal(int number) {
    (void)number;
    stopping = true;
}

static void on_alarm(int number) {
    static const char text[] = "overtake: hung, so ending in order to be restarted\n";
    _exit(write(STDERR_FILENO, text, sizeof text - 1) < 0 ? number : EXIT_ERROR);
}

void process_watchdog(int seconds) {
    alarm(seconds);
}

void process_catch_signals(void) {
    signal(SIGALRM, on_alarm);
    signal(SIGXFSZ, SIG_IGN); // a write past a size limit then fails as on a full disk
    struct sigaction action = {.sa_handler = on_signal};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN) { // nohup's choice stands
        sigaction(SIGHUP, &action, NULL);
    }
    signal(SIGPIPE, SIG_IGN);
}

bool process_stopping(void) {
    return stopping;
}

void process_give_way(void) {
    const int niceness = 5; // with much more, a busy machine would starve it
    sched_setscheduler(0, SCHED_BATCH, &(struct sched_param){0});
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + niceness);
}
