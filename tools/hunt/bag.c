#include "bag.h"

#include <errno.h>
#include <stdio.h>

#include "bus.h"
#include "json.h"
#include "text_file.h"

void bag_add(Bag *bag, const Outcome *outcome) {
    if (outcome->count == 0) {
        return;
    }
    const Finding *found = outcome->found;
    Catch *like = bag->at;
    for (int i = 0; i < bag->count && !text_equal(like->finding.kind, found->kind); i++) {
        like++;
    }
    if (!bag->at || like == bag->at + bag->count) {
        bag->at = reallocate(bag->at, (bag->count + 1) * sizeof(Catch));
        like = &bag->at[bag->count++];
        *like = (Catch){.index = outcome->index, .finding = *found};
    }
    like->episodes += !found->shrunk;
    double breach = like->finding.first_breach;
    if (found->first_breach < breach ||
        (found->first_breach == breach && outcome->index <= like->index)) {
        like->index = outcome->index;
        like->finding = *found;
    }
}

static bool is_stall(const Catch *one) {
    return text_equal(one->finding.incident.kind, INCIDENT_NAMES[INCIDENT_STALLED]);
}

static int compare(const void *first, const void *second) {
    const Catch *a = first;
    const Catch *b = second;
    if (is_stall(a) != is_stall(b)) {
        return is_stall(a) ? 1 : -1;
    }
    if (a->finding.incident.breach != b->finding.incident.breach) {
        return a->finding.incident.breach < b->finding.incident.breach ? -1 : 1;
    }
    return a->episodes != b->episodes ? b->episodes - a->episodes : a->index - b->index;
}

void bag_sort(Bag *bag) {
    if (bag->count > 0) {
        qsort(bag->at, bag->count, sizeof(Catch), compare);
    }
}

static void tell(const Catch *one, char *text, size_t size) {
    incident_tell(&one->finding.incident, text, size);
    if (is_stall(one)) {
        text_append(text, size, ", at s %.0f and d %.1f, though a lane was free",
                    one->finding.incident.s, one->finding.incident.d);
    }
    if (one->finding.incident.breach > 0) {
        text_append(text, size, ", by %.0f%%", 100 * one->finding.incident.breach);
    }
}

static bool holds(const char *path, const Buffer *text) {
    Buffer there = {0};
    Error error;
    bool same =
        text_file_read(path, text->size, &there, &error) && text_equal(there.bytes, text->bytes);
    buffer_free(&there);
    return same;
}

static bool write_one(Catch *one, const char *folder, const Buffer *text, Error *error) {
    char kind[KIND_SIZE];
    text_copy(kind, sizeof kind, one->finding.kind);
    kind[strspn(kind, "abcdefghijklmnopqrstuvwxyz-")] = '\0'; // it may be from a shard file
    for (int number = 1;; number++) {
        text_format(one->file, sizeof one->file, number > 1 ? "%s/%s-%d.ini" : "%s/%s.ini", folder,
                    kind, number);
        FILE *file = fopen(one->file, "wxe");
        if (file) {
            bool ok = fputs(text->bytes, file) >= 0;
            return (fclose(file) == 0 && ok) ||
                   FAIL(error, "cannot write %s: %s", one->file, strerror(errno));
        }
        if (errno != EEXIST) {
            return FAIL(error, "cannot write %s: %s", one->file, strerror(errno));
        }
        if (holds(one->file, text)) {
            return true;
        }
    }
}

bool bag_write(Bag *bag, const char *folder, Error *error) {
    bool ok = true;
    for (int i = 0; ok && i < bag->count; i++) {
        Catch *one = &bag->at[i];
        char story[3 * REASON_SIZE];
        tell(one, story, sizeof story);
        text_make_printable(story);
        text_make_printable(one->finding.command);
        Buffer text = {0};
        buffer_format(&text, "# Episode %d of a hunt with seed %d. At %.1f s: %s.\n",
                      one->index + 1, one->finding.seed, one->finding.incident.time, story);
        buffer_format(&text, "# It repeats with: %s --scenario FILE\n", one->finding.command);
        finding_add_scenario(&one->finding, &text);
        ok = write_one(one, folder, &text, error);
        buffer_free(&text);
    }
    return ok;
}

static void add_repeat(const Catch *one, Buffer *out) {
    ArgList words = {0};
    arg_list_add_pair(&words, "scenario", one->file);
    buffer_add_text(out, one->finding.command);
    arg_list_quote(&words, out);
    arg_list_free(&words);
}

static const char *plural(int count) {
    return count == 1 ? "" : "s";
}

static int count_failed(const Bag *bag) {
    int failed = 0;
    for (int i = 0; i < bag->count; i++) {
        failed += bag->at[i].episodes;
    }
    return failed;
}

void bag_print(const Bag *bag, int episodes, const char *stopped) {
    for (int i = 0; i < bag->count; i++) {
        const Catch *one = &bag->at[i];
        const Finding *finding = &one->finding;
        char story[3 * REASON_SIZE];
        tell(one, story, sizeof story);
        Buffer repeat = {0};
        add_repeat(one, &repeat);
        printf("%s: %d episode%s; %s %d car%s and %d event%s\n  at %.1f s: %s\n  %s%s\n\n",
               finding->kind, one->episodes, plural(one->episodes),
               finding->shrunk ? "shrunk to" : "not shrunk from", finding->cars,
               plural(finding->cars), finding->events, plural(finding->events),
               finding->incident.time, story, repeat.bytes,
               text_starts_with(repeat.bytes, "overtake drive") ? " --view" : "");
        buffer_free(&repeat);
    }
    if (stopped) {
        printf("Unfinished hunt: %s\n", stopped);
    }
    if (bag->count == 0) {
        printf("Nothing found in %d episode%s.\n", episodes, plural(episodes));
    } else {
        printf("Found %d kind%s of failure, in %d of %d episode%s.\n", bag->count,
               plural(bag->count), count_failed(bag), episodes, plural(episodes));
    }
}

static void add_json(const Catch *one, Buffer *out) {
    static const Field fields[] = {
        {ONE(Finding, kind, FIELD_TEXT)},
        {ONE(Finding, cars, FIELD_INT)},
        {ONE(Finding, events, FIELD_INT)},
        {ONE(Finding, shrunk, FIELD_BOOL)},
        {ONE(Finding, incident, FIELD_RECORD), .record = &INCIDENT_SCHEMA},
    };
    static const Schema schema = SCHEMA(fields);
    json_add_record(out, &schema, &one->finding);
    out->size--; // reopens the object
    buffer_format(out, ",\"episodes\":%d,\"episode\":%d,\"file\":", one->episodes, one->index + 1);
    json_add_text(out, text_slice(one->file));
    Buffer repeat = {0};
    add_repeat(one, &repeat);
    buffer_add_text(out, ",\"repeat\":");
    json_add_text(out, buffer_slice(&repeat));
    buffer_add_text(out, "}");
    buffer_free(&repeat);
}

void bag_print_json(const Bag *bag, int episodes, const char *stopped) {
    Buffer out = {0};
    buffer_format(&out, "{\"version\":\"" OVERTAKE_VERSION "\",\"finished\":%s,\"why\":",
                  stopped ? "false" : "true");
    json_add_text(&out, text_slice(stopped ? stopped : ""));
    buffer_format(&out, ",\"episodes\":%d,\"failed_episodes\":%d,\"findings\":[", episodes,
                  count_failed(bag));
    for (int i = 0; i < bag->count; i++) {
        buffer_add(&out, ",", i > 0);
        add_json(&bag->at[i], &out);
    }
    printf("%s]}\n", out.bytes);
    buffer_free(&out);
}
