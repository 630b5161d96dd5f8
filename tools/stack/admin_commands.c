// `overtake status`, `restart`, `swap` and `keys`.
#include "bus_keys.h"
#include "control.h"
#include "ini_file.h"
#include "json.h"
#include "listen.h"
#include "stack.h"
#include "stack_commands.h"
#include "unused.h"

// Gives STAGE_COUNT for the bridge.
static bool read_target(const char *name, bool bridge_too, StageId *stage, Error *error) {
    const char *names[] = {STAGE_NAMES[0], STAGE_NAMES[1], STAGE_NAMES[2], "bridge"};
    *stage = stage_find(name);
    return *stage != STAGE_COUNT || (bridge_too && text_equal(name, "bridge")) ||
           ini_unknown("stage", name, names, STAGE_COUNT + bridge_too, error);
}

static void print_status(const Status *status) {
    printf("bridge: port %d, up %.0f s, %s; %d frames, %d without a new path, %d broken\n",
           status->port, status->uptime, status->connected ? "simulator connected" : "no simulator",
           status->frames, status->fallbacks, status->bad_frames);
    if (status->shield_off) {
        printf("shield: off\n");
    } else {
        printf("shield: corrected %d of %d frames\n", status->shield_frames, status->frames);
    }
    if (status->problem[0]) {
        printf("problem: %s\n", status->problem);
    }
    printf("%-11s %-18s %-8s %8s %10s %8s %7s %9s\n", "stage", "strategy", "health", "restarts",
           "latency ms", "peak ms", "missed", "rejected");
    for (const StageStatus *stage = status->stages; stage < status->stages + STAGE_COUNT; stage++) {
        printf("%-11s %-18s %-8s %8d %10.2f %8.2f %7d %9d\n", stage->name,
               stage->strategy[0] ? stage->strategy : "-", stage->health, stage->restarts,
               stage->latency * 1000, stage->latency_peak * 1000, stage->missed, stage->rejected);
    }
}

int command_status(int argc, char **argv) {
    Flags flags = {
        "overtake status [STAGE] [options]",
        "Shows a running stack. Exits 0 if every stage is healthy (or STAGE, which may be\n"
        "`bridge`), 1 if not, and 2 if no stack answers.",
        0, 1};
    bool json = false;
    BusOptions bus = {0};
    flags_switch(&flags, "json", &json, "print JSON");
    bus_add_flags(&flags, &bus);
    flags_parse(&flags, argc, argv);
    unused_by_listener(&flags, &bus);

    Error error;
    Status status;
    StageId only = STAGE_COUNT;
    if ((flags.word_count > 0 && !read_target(flags.words[0], true, &only, &error)) ||
        !listen_find_stack(&bus, &status, &error)) {
        return error_report(&error);
    }
    if (json) {
        json_print(&TOPICS[TOPIC_STATUS].schema, &status);
    } else {
        print_status(&status);
    }
    for (StageId stage = 0; stage < STAGE_COUNT; stage++) {
        if ((flags.word_count == 0 || stage == only) &&
            !text_equal(status.stages[stage].health, "ok")) {
            return EXIT_FINDING;
        }
    }
    return EXIT_CLEAN;
}

static int give_order(int port, const char *target, Order *order) {
    Error reply;
    variables_warn_unused("OVERTAKE_BUS OVERTAKE_KEYS",
                          "orders go to the `overtake up` on this machine that has the --port");
    text_copy(order->target, sizeof order->target, target);
    if (!control_send(port, order, &reply)) {
        return error_report(&reply);
    }
    puts(reply.text);
    return EXIT_CLEAN;
}

int command_restart(int argc, char **argv) {
    Flags flags = {"overtake restart STAGE [options]",
                   "Restarts prediction, behaviour, trajectory or the bridge in a running\n"
                   "`overtake up`. A stage's new process joins before the old one leaves.",
                   1, 1};
    int port = 0;
    bus_add_port_flag(&flags, &port);
    flags_parse(&flags, argc, argv);
    Error error;
    StageId stage = 0;
    Order order = {.folder = {""}};
    return read_target(flags.words[0], true, &stage, &error)
               ? give_order(port, flags.words[0], &order)
               : error_report(&error);
}

static bool slice_words(char *const *words, Slice *slices, int *count, Error *error) {
    for (*count = 0; words[*count]; ++*count) {
        if (*count == MOST_WORDS) {
            return FAIL(error, "a command and its environment may have %d words each", MOST_WORDS);
        }
        slices[*count] = text_slice(words[*count]);
    }
    return true;
}

// A user's command runs as it would have in their shell: in this folder, with this environment.
static bool describe_swap(const Flags *flags, ArgList *own, char *folder, Order *order,
                          Error *error) {
    StageId stage = 0;
    if (!read_target(flags->words[0], false, &stage, error)) {
        return false;
    }
    if ((flags->word_count == 2) == (flags->command != NULL)) {
        return FAIL(error, "give either a strategy, or a command after --");
    }
    if (flags->command) {
        order->folder = text_slice(getcwd(folder, PATH_MAX) ? folder : "");
        return slice_words(flags->command, order->command, &order->word_count, error) &&
               slice_words(environ, order->environment, &order->variable_count, error);
    }
    if (!stage_strategy(STAGES[stage], flags->words[1], error)) {
        return false;
    }
    stack_stage_command(stage, flags->words[1], own);
    return slice_words(own->at, order->command, &order->word_count, error);
}

int command_swap(int argc, char **argv) {
    Flags flags = {
        "overtake swap STAGE STRATEGY [options]\n"
        "       overtake swap STAGE [options] -- COMMAND...",
        "Replaces a stage in a running `overtake up`. The newcomer joins before the old\n"
        "one leaves; if it fails to start or answers badly, the old one stays.",
        1, 2, true};
    int port = 0;
    bus_add_port_flag(&flags, &port);
    flags_parse(&flags, argc, argv);
    Error error;
    ArgList own = {0};
    char folder[PATH_MAX];
    Order order = {.folder = {""}};
    int code = describe_swap(&flags, &own, folder, &order, &error)
                   ? give_order(port, flags.words[0], &order)
                   : error_report(&error);
    arg_list_free(&own);
    return code;
}

int command_keys(int argc, char **argv) {
    Flags flags = {"overtake keys DIR", "Makes CURVE keys for a bus that crosses a network.", 1, 1};
    flags_parse(&flags, argc, argv);
    Error error;
    if (!bus_keys_create(flags.words[0], &error)) {
        return error_report(&error);
    }
    printf("Made keys in %s. Other hosts need all of it but bridge.key_secret.\n", flags.words[0]);
    return EXIT_CLEAN;
}
