#include "runner.h"

#include "log.h"
#include "pool.h"
#include "progress.h"
#include "run.h"

typedef struct {
    const RunList *run_list;
    Results *results;
    Result blank;
    ShardFile shards;
    int done, failed, total;
    Progress progress;
} Runner;

static void take_saved(void *context, const ShardHeader *header, void *record) {
    Results *results = ((Runner *)context)->results;
    Result *result = record;
    if (!results->at) {
        results_init(results, header->runs);
    }
    if (!result->card.verdict[0]) { // 1.0.0 gave none, and saved only finished runs
        scorecard_conclude(&result->card, NULL);
    }
    results_put(results, result);
}

static Runner *runner_new(const RunList *run_list, Results *results) {
    Runner *runner = allocate(1, sizeof *runner);
    runner->run_list = run_list;
    runner->results = results;
    runner->blank.card = scorecard_blank();
    runner->shards =
        (ShardFile){"bench", &RESULT_SCHEMA, sizeof(Result), &runner->blank, take_saved, runner};
    return runner;
}

static void runner_destroy(Runner *runner) {
    progress_clear(&runner->progress);
    shard_file_free(&runner->shards);
    free(runner);
}

static bool drive(void *context, int index, void *outcome, Error *error) {
    return run_drive(((Runner *)context)->run_list, index, outcome, error);
}

static bool take_driven(void *context, void *outcome, const Error *failure, Error *error) {
    Runner *runner = context;
    const Result *result = outcome;
    if (result->card.verdict[0]) {
        results_put(runner->results, result);
    }
    // An unfinished run is reported but not saved, so that resuming drives it again.
    if (failure) {
        return FAIL(error, "%s: %s", result->repeat, failure->text);
    }
    runner->done++;
    runner->failed += !result->card.clean;
    progress_show(&runner->progress, (double)runner->done / runner->total,
                  "%d of %d runs, %d not clean", runner->done, runner->total, runner->failed);
    return shard_file_add(&runner->shards, result, error);
}

static bool open_file(Runner *runner, const RunnerOptions *options, Error *error) {
    char usual[64];
    shard_file_name(&runner->shards, usual, sizeof usual);
    const char *path = !options->out && options->shard ? usual : options->out;
    if (!path) {
        return true;
    }
    run_list_sign(runner->run_list, &runner->shards.header);
    bool ok = shard_file_open(&runner->shards, path, error);
    int saved = results_present(runner->results);
    if (ok && saved > 0) {
        log_line("%d run%s taken from %s; if the planner has changed since, delete that file",
                 saved, saved == 1 ? " is" : "s are", path);
    }
    return ok;
}

bool runner_drive(const RunList *run_list, const RunnerOptions *options, Results *results,
                  Error *error) {
    Runner *runner = runner_new(run_list, results);
    results_init(results, run_list->run_count);
    bool ok = shard_file_init(&runner->shards, options->shard, run_list->run_count, error) &&
              open_file(runner, options, error);
    if (ok) {
        // Somebody else's planner serves one simulator at a time.
        int jobs = run_list->options->remote.url ? 1 : options->jobs;
        int *left = shard_file_left(&runner->shards, &runner->total);
        results->wanted = shard_file_wanted(&runner->shards);
        ok = pool_run(&(Work){jobs, sizeof(Result), drive, take_driven, runner}, left,
                      runner->total, error);
        free(left);
    }
    runner_destroy(runner);
    return ok;
}

bool runner_merge(char *const *paths, int count, Results *results, Error *error) {
    Runner *runner = runner_new(NULL, results);
    bool ok = shard_files_merge(&runner->shards, paths, count, error);
    results->wanted = ok ? results->count : 0;
    runner_destroy(runner);
    return ok;
}
