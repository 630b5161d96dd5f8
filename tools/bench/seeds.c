#include "seeds.h"

#include "arg_list.h"
#include "shard_file.h"

static bool add_range(Seeds *seeds, int first, int last, Error *error) {
    double count = (double)seeds->count + last - first + 1;
    if (count > MAX_RUNS) {
        return FAIL(error, "that is %.0f runs, over the limit of %d", count, MAX_RUNS);
    }
    for (int i = 0; i < seeds->count; i++) {
        if (seeds->at[i] >= first && seeds->at[i] <= last) {
            return FAIL(error, "seed %d is listed twice", seeds->at[i]);
        }
    }
    seeds->at = reallocate(seeds->at, (size_t)count * sizeof(int));
    for (int seed = first; seed <= last; seed++) {
        seeds->at[seeds->count++] = seed;
    }
    return true;
}

bool seeds_read(const char *text, bool may_count, Seeds *seeds, Error *error) {
    bool counts = may_count && !strpbrk(text, ",-");
    Buffer copy = {0};
    buffer_add_text(&copy, text);
    bool ok = true;
    for (char *rest = copy.bytes; ok && rest;) {
        int first = 0;
        int last = 0;
        if (range_parse(text_trim(strsep(&rest, ",")), &first, &last) && (!counts || last > 0)) {
            ok = add_range(seeds, counts ? 1 : first, last, error);
        } else {
            ok =
                FAIL(error, "%s, a range such as 101-200 or a list such as 3,7,20-29, not '%s'",
                     may_count ? "--seeds takes a count such as 100" : "--seed takes a seed", text);
        }
    }
    buffer_free(&copy);
    return ok;
}

void seeds_describe(const Seeds *seeds, Buffer *out) {
    for (int first = 0, end = 1; first < seeds->count; first = end++) {
        while (end < seeds->count && seeds->at[end] == seeds->at[end - 1] + 1) {
            end++;
        }
        buffer_format(out, "%s%d %d", first > 0 ? "," : "", seeds->at[first], end - first);
    }
}
