// The `overtake` command, which only hands over to its subcommands.
#include <stdio.h>

#include "bench.h"
#include "ini_file.h"
#include "lineup.h"
#include "map_command.h"
#include "sim_command.h"

static const struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *summary;
} COMMANDS[] = {
    {"sim", command_sim, "run our simulator against any planner"},
    {"bench", command_bench, "drive many seeds or scenarios, and compare planners"},
    {"strategies", command_strategies, "list the strategies and presets"},
    {"scenarios", command_scenarios, "list the built-in scenarios"},
    {"map", command_map, "check a map and describe it"},
};

static void print_help(FILE *to) {
    fputs("Usage: overtake COMMAND [options]\n\nA highway path planner and its workbench.\n\n"
          "Commands:\n",
          to);
    for (int i = 0; i < COUNT_OF(COMMANDS); i++) {
        fprintf(to, "  %-11s %s\n", COMMANDS[i].name, COMMANDS[i].summary);
    }
    fputs("\nEach has --help. To begin, try: overtake drive\n", to);
}

int main(int argc, char **argv) {
    if (argc < 2) {
        print_help(stderr);
        return EXIT_ERROR;
    }
    if (text_equal(argv[1], "--help") || text_equal(argv[1], "-h") || text_equal(argv[1], "help")) {
        print_help(stdout);
        return EXIT_CLEAN;
    }
    if (text_equal(argv[1], "--version")) {
        printf("overtake %s\n", OVERTAKE_VERSION);
        return EXIT_CLEAN;
    }
    Error error;
    const char *names[COUNT_OF(COMMANDS)];
    for (int i = 0; i < COUNT_OF(COMMANDS); i++) {
        names[i] = COMMANDS[i].name;
        if (text_equal(argv[1], names[i])) {
            int code = COMMANDS[i].run(argc - 1, argv + 1);
            error_set(&error, "cannot write to standard output");
            return fflush(stdout) == 0 && !ferror(stdout) ? code : error_report(&error);
        }
    }
    ini_unknown("command", argv[1], names, COUNT_OF(COMMANDS), &error);
    return error_report(&error);
}
