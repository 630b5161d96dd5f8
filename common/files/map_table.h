// A map file's waypoints on their way to becoming a Map. Each remembers its line and the numbers
// there, so that messages can speak in the file's own terms.
#pragma once

#include "error.h"
#include "units.h"

// Closer waypoints add nothing but their rounding to the road's direction.
#define LEAST_SPACING 1.0

typedef enum {
    COLUMN_X, // or the longitude
    COLUMN_Y, // or the latitude
    COLUMN_S,
    COLUMN_DX,
    COLUMN_DY,
    COLUMN_RIGHT, // the track's width to either side
    COLUMN_LEFT,
    COLUMN_COUNT
} Column;

typedef struct {
    int line;
    bool suspect;               // it may be a stray
    double value[COLUMN_COUNT]; // NAN where the file gives none
    Point at;                   // in metres
} MapRow;

typedef struct {
    const char *name;
    bool warn;
    int warnings; // so far
    bool degrees, latitude_first;
    bool track; // a centre line with widths
    bool closed;
    MapRow *rows;
    int count;
} MapTable;

typedef struct {
    char text[80];
} PlaceName;

// Logs "NAME: line LINE: warning: ...", without the line if it is 0.
void table_warn(MapTable *table, int line, const char *format, ...) PRINTF_LIKE(3);

// The row's coordinates as the file has them.
PlaceName table_place(const MapTable *table, int row);

double table_apart(const MapTable *table, int a, int b);

// From the first row to the last.
double table_length(const MapTable *table);

// The unit vector from one row to another.
Point table_direction(const MapTable *table, int from, int to);

// The angle by which a way through these three rows turns; positive to the left.
double table_turn(const MapTable *table, int before, int row, int after);

// `way` is 1 or -1. Gives the row itself at the end of an open road.
int table_neighbour(const MapTable *table, int row, int way);

// To the right, halfway between the normals of the chords that meet at the row. At an end, `before`
// or `after` is the row itself.
Point table_normal(const MapTable *table, int before, int row, int after);

static inline double dot(Point a, Point b) {
    return a.x * b.x + a.y * b.y;
}
