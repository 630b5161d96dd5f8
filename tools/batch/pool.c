#include "pool.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "process.h"

// Shared with the process that does the run.
typedef struct {
    bool ok;
    Error error;
    max_align_t outcome[];
} Slot;

typedef struct {
    const Work *work;
    int running;
    pid_t *workers; // 0 for a free place
    char *slots;
    size_t slot_size;
} Pool;

void pool_add_flag(Flags *flags, int *jobs) {
    cpu_set_t cores;
    *jobs = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
    flags_int(flags, "jobs", jobs, 1, 1024, "runs at a time (default: one for each core)");
}

static Slot *slot_at(const Pool *pool, int place) {
    return (Slot *)(pool->slots + place * pool->slot_size);
}

static bool start(Pool *pool, int index, Error *error) {
    int place = 0;
    while (pool->workers[place] != 0) {
        place++;
    }
    Slot *slot = memset(slot_at(pool, place), 0, pool->slot_size);
    error_set(&slot->error, "the run crashed");
    pid_t worker = fork();
    if (worker == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        slot->ok = pool->work->run(pool->work->context, index, slot->outcome, &slot->error);
        _exit(0);
    }
    pool->workers[place] = worker > 0 ? worker : 0;
    pool->running += worker > 0;
    return worker > 0 || FAIL(error, "cannot start a process: %s", strerror(errno));
}

static bool collect(Pool *pool, Error *error) {
    pid_t ended = process_stopping() ? -1 : wait(NULL);
    if (ended < 0) {
        return !process_stopping() || FAIL(error, "stopped by a signal");
    }
    const Work *work = pool->work;
    for (int place = 0; place < work->jobs; place++) {
        if (pool->workers[place] == ended) {
            Slot *slot = slot_at(pool, place);
            pool->workers[place] = 0;
            pool->running--;
            return work->take(work->context, slot->outcome, slot->ok ? NULL : &slot->error, error);
        }
    }
    return true;
}

static void stop_workers(Pool *pool) {
    for (int place = 0; place < pool->work->jobs; place++) {
        if (pool->workers[place] != 0) {
            kill(pool->workers[place], SIGKILL);
            waitpid(pool->workers[place], NULL, 0);
        }
    }
}

bool pool_run(const Work *work, const int *indices, int count, Error *error) {
    size_t units = work->size / sizeof(max_align_t) + 1;
    Pool pool = {work, .slot_size = sizeof(Slot) + units * sizeof(max_align_t)};
    size_t size = work->jobs * pool.slot_size;
    pool.slots = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (pool.slots == MAP_FAILED) {
        return FAIL(error, "out of memory");
    }
    pool.workers = allocate(work->jobs, sizeof(pid_t));
    signal(SIGCHLD, SIG_DFL); // whoever started us may have been ignoring it
    bool ok = true;
    for (int next = 0; ok && (next < count || pool.running > 0);) {
        ok = next < count && pool.running < work->jobs ? start(&pool, indices[next++], error)
                                                       : collect(&pool, error);
    }
    stop_workers(&pool);
    munmap(pool.slots, size);
    free(pool.workers);
    return ok;
}
