// Tells from a row of names which cell holds which column.
#pragma once

#include "map_cells.h"
#include "map_table.h"

enum { ABSENT = -1 };

typedef struct {
    int cell_of[COLUMN_COUNT]; // or ABSENT
    int count;                 // of its cells
    bool degrees;
    bool odd_width; // it names a width, but not one for each side
    Error trouble;  // empty, or why it cannot be used
} MapHeader;

// Returns whether the cells name both x and y, or both latitude and longitude.
bool header_read(const Cells *cells, MapHeader *header);

// Whether a comment's words read as a sentence, and not as a list of names.
bool header_is_prose(const Cells *cells);

// Whether the cell is the name of a column that maps often have, used or not.
bool header_is_name(const char *cell);

// Whether the cell names a unit other than metres and degrees.
bool header_has_other_unit(const char *cell);
