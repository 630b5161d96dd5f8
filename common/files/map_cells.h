// Splits a line of a map file into cells, however they are separated or quoted.
#pragma once

#include "text.h"

enum { MAX_CELLS = 64 };

// Starts as {0}, and can be used for one line after another.
typedef struct {
    Buffer text;
    char *at[MAX_CELLS];
    int count;    // up to the last cell that holds something
    int written;  // with the empty cells after that
    bool comment; // then the cells are the comment's words
    bool spaced;  // only white space separates them
} Cells;

// `width` is the number of cells to expect, or 0.
bool cells_split(const char *text, size_t length, int width, Cells *cells, Error *error);
void cells_free(Cells *cells);

// Reads 1234.5 or 1234,5, also with thousands marked as in 1,234.5, 1.234,5 or 1 234,5. Gives
// the decimal mark if there is one.
bool cell_to_number(const char *cell, double *number, char *mark);

// Empty, or a word that programs write for no value, such as NaN.
bool cell_is_blank(const char *cell);

// In any case. `words` has spaces between them.
bool cell_is_among(const char *cell, const char *words);
