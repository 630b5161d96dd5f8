#include "pool.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "process.h"
#include "progress.h"
#include "run.h"

// Shared with the process that does the run.
typedef struct {
    bool ok;
    Error error;
    Result result;
} Outcome;

typedef struct {
    const RunList *run_list;
    int jobs, running;
    pid_t *workers; // 0 for a free place
    Outcome *outcomes;
    int done, failed, total;
    Progress progress;
} Pool;

static bool start(Pool *pool, int index, Error *error) {
    int place = 0;
    while (pool->workers[place] != 0) {
        place++;
    }
    Outcome *outcome = &pool->outcomes[place];
    outcome->ok = false;
    outcome->result.card = (Scorecard){0};
    error_set(&outcome->error, "the run crashed");
    pid_t worker = fork();
    if (worker == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        outcome->ok = run_drive(pool->run_list, index, &outcome->result, &outcome->error);
        _exit(0);
    }
    pool->workers[place] = worker > 0 ? worker : 0;
    pool->running += worker > 0;
    return worker > 0 || FAIL(error, "cannot start a process: %s", strerror(errno));
}

static bool collect(Pool *pool, Results *results, FILE *file, Error *error) {
    pid_t ended = process_stopping() ? -1 : wait(NULL);
    if (ended < 0) {
        return !process_stopping() || FAIL(error, "stopped by a signal");
    }
    for (int place = 0; place < pool->jobs; place++) {
        const Outcome *outcome = &pool->outcomes[place];
        if (pool->workers[place] != ended) {
            continue;
        }
        pool->workers[place] = 0;
        pool->running--;
        if (outcome->result.card.verdict[0]) {
            results_put(results, &outcome->result);
        }
        // An unfinished run is reported but not saved, so that resuming drives it again.
        if (!outcome->ok) {
            return FAIL(error, "%s: %s", outcome->result.repeat, outcome->error.text);
        }
        pool->done++;
        pool->failed += !outcome->result.card.clean;
        progress_show(&pool->progress, (double)pool->done / pool->total,
                      "%d of %d runs, %d not clean", pool->done, pool->total, pool->failed);
        return !file || shard_file_add(file, &outcome->result, error);
    }
    return true;
}

static void stop_workers(Pool *pool) {
    for (int place = 0; place < pool->jobs; place++) {
        if (pool->workers[place] != 0) {
            kill(pool->workers[place], SIGKILL);
            waitpid(pool->workers[place], NULL, 0);
        }
    }
}

bool pool_run(const RunList *run_list, Shard shard, int jobs, Results *results, FILE *file,
              Error *error) {
    Pool pool = {.run_list = run_list, .jobs = jobs};
    size_t size = jobs * sizeof(Outcome);
    pool.outcomes = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (pool.outcomes == MAP_FAILED) {
        return FAIL(error, "out of memory");
    }
    pool.workers = allocate(jobs, sizeof(pid_t));
    for (int index = shard.index - 1; index < run_list->run_count; index += shard.count) {
        pool.total += !results->at[index];
        results->wanted++;
    }
    signal(SIGCHLD, SIG_DFL); // whoever started us may have been ignoring it
    bool ok = true;
    for (int index = shard.index - 1; ok && index < run_list->run_count; index += shard.count) {
        while (ok && pool.running == jobs) {
            ok = collect(&pool, results, file, error);
        }
        ok = ok && (results->at[index] || start(&pool, index, error));
    }
    while (ok && pool.running > 0) {
        ok = collect(&pool, results, file, error);
    }
    stop_workers(&pool);
    progress_clear(&pool.progress);
    munmap(pool.outcomes, size);
    free(pool.workers);
    return ok;
}
