// Works out which cells hold what, from the top of a map file: its titles, comments and header,
// and its first rows of numbers.
#pragma once

#include "map_header.h"

typedef struct {
    const char *text; // runs on to the file's end
    int number;
} MapLine;

typedef struct {
    MapLine first; // of the rows of numbers; its text is empty if there are none
    MapHeader header;
    int header_line; // 0 if the columns are assumed from their number
    int width;       // of a row
    int written;     // the first row's cells, with the empty ones
} Layout;

// Warns of every line above the numbers that might have been meant as a header or a waypoint.
bool layout_find(const char *text, MapTable *table, Layout *layout, Error *error);

MapLine line_after(MapLine line);

// Errors begin with the line's number.
bool line_split(MapLine line, int width, Cells *cells, Error *error);
