// Finds the rows of numbers in a map file, however they are separated, quoted or titled.
#pragma once

#include "text.h"

enum { MAX_MAP_ROWS = 1000000 };

typedef enum { COLUMN_X, COLUMN_Y, COLUMN_S, COLUMN_DX, COLUMN_DY, COLUMN_COUNT } Column;

typedef struct {
    int line;
    double value[COLUMN_COUNT]; // NAN where the file gives none
} MapRow;

// Adds a MapRow to `rows` for each waypoint. Changes `text`. Errors begin with the line's number.
bool map_rows_parse(char *text, Buffer *rows, Error *error);
