#include "search.h"

#include "pool.h"
#include "shrink.h"

static void take_saved(void *context, const ShardHeader *header, void *record) {
    (void)header;
    Search *search = context;
    const Outcome *outcome = record;
    search->episodes += outcome->count == 0 || !outcome->found->shrunk;
    bag_add(&search->bag, outcome);
}

void search_init(Search *search) {
    static const Outcome blank;
    search->shards =
        (ShardFile){"hunt", &OUTCOME_SCHEMA, sizeof(Outcome), &blank, take_saved, search};
}

static bool drive_episode(void *context, int index, void *record, Error *error) {
    const Search *search = context;
    Outcome *outcome = record;
    Finding *finding = outcome->found;
    outcome->index = index;
    finding->seed = search->space.seed;
    text_copy(finding->command, sizeof finding->command, search->command);
    Scenario scenario;
    space_draw(&search->space, index, &scenario);
    bool ok = trial_run(&search->quarry, &scenario, finding, error);
    outcome->count = finding->kind[0] != '\0';
    finding->first_breach = finding->incident.breach;
    return ok;
}

static bool shrink_catch(void *context, int index, void *record, Error *error) {
    const Search *search = context;
    const Catch *one = &search->bag.at[index];
    Outcome *outcome = record;
    *outcome = (Outcome){one->index, 1, {one->finding}};
    return shrink(&search->quarry, outcome->found, error);
}

// An episode that broke off is kept as a finding of its own, so that it can be looked into.
static bool take_failure(Search *search, Outcome *outcome, const Error *failure, Error *error) {
    Finding *finding = outcome->found;
    if (!finding->kind[0] && finding->line_count > 0) { // its process crashed
        finding_tell(finding, "unfinished", 0, failure->text);
    }
    if (text_equal(finding->kind, "unfinished")) {
        outcome->count = 1;
        take_saved(search, NULL, outcome);
    }
    return FAIL(error, "episode %d: %s", outcome->index + 1, failure->text);
}

static bool take_driven(void *context, void *record, const Error *failure, Error *error) {
    Search *search = context;
    if (failure) {
        return take_failure(search, record, failure, error);
    }
    take_saved(search, NULL, record);
    int wanted = shard_file_wanted(&search->shards);
    progress_show(&search->progress, (double)search->episodes / wanted,
                  "%d of %d episodes, %d kinds of failure%s", search->episodes, wanted,
                  search->bag.count, search->episodes == wanted ? "; shrinking them" : "");
    return shard_file_add(&search->shards, record, error);
}

bool search_run(Search *search, Error *error) {
    int count = 0;
    int *left = shard_file_left(&search->shards, &count);
    Work work = {search->jobs, sizeof(Outcome), drive_episode, take_driven, search};
    bool ok = pool_run(&work, left, count, error);
    count = 0;
    for (int i = 0; ok && i < search->bag.count; i++) {
        if (!search->bag.at[i].finding.shrunk) {
            left[count++] = i;
        }
    }
    work.run = shrink_catch;
    ok = ok && pool_run(&work, left, count, error);
    free(left);
    progress_clear(&search->progress);
    return ok;
}

void search_free(Search *search) {
    shard_file_free(&search->shards);
    free(search->bag.at);
}
