// Command lines. Describe each flag once; parsing, range checks and --help follow from that.
#pragma once

#include "error.h"

enum { MAX_FLAGS = 64, MAX_REPEATS = 128 };

typedef enum { FLAG_SWITCH, FLAG_TEXT, FLAG_INT, FLAG_NUMBER, FLAG_LIST } FlagType;

// The values of a flag that may be repeated.
typedef struct {
    int count;
    const char *at[MAX_REPEATS];
} FlagList;

typedef struct {
    const char *name;  // without the dashes
    const char *value; // what --help calls the value
    const char *help;
    FlagType type;
    void *target;      // bool, const char *, int, double or FlagList; unchanged if it is absent
    double low, high;  // for numbers
    const char *env;   // a variable that stands in for the flag, or NULL
    const char *given; // the value as the user gave it, or NULL
    bool typed;        // on the command line, and not only in the environment
} Flag;

typedef struct {
    const char *usage; // such as "overtake map FILE"
    const char *about;
    int least_words, most_words; // how many arguments that are not flags it takes
    bool takes_command;          // whether "-- COMMAND..." may follow
    Flag list[MAX_FLAGS];
    int count;

    // Filled by flags_parse.
    char **words;
    int word_count;
    char **command; // ends with NULL; NULL if there is none
} Flags;

Flag *flags_switch(Flags *flags, const char *name, bool *target, const char *help);
Flag *flags_text(Flags *flags, const char *name, const char *value, const char **target,
                 const char *help);
Flag *flags_list(Flags *flags, const char *name, const char *value, FlagList *target,
                 const char *help);
Flag *flags_int(Flags *flags, const char *name, int *target, int low, int high, const char *help);
Flag *flags_number(Flags *flags, const char *name, double *target, double low, double high,
                   const char *help);

// Reads argv[1] onward, and reorders it. Answers --help and --version, and reports a mistake,
// by printing and ending the program.
void flags_parse(Flags *flags, int argc, char **argv);

// Whether the flag was on the command line; and whether it was there or in the environment.
bool flags_typed(const Flags *flags, const char *name);
bool flags_given(const Flags *flags, const char *name);

// A flag either takes effect or gets a warning. These warn of each of `names`, with spaces
// between, that the user gave: flags or the variables behind them, and variables without a flag.
void flags_warn_unused(const Flags *flags, const char *names, const char *why);
void variables_warn_unused(const char *names, const char *why);

// The same for every flag but `names`.
void flags_warn_all_but(const Flags *flags, const char *names, const char *why);
