#include "map_header.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum { LATITUDE = COLUMN_COUNT, LONGITUDE, WIDTH, MEANING_COUNT };
enum { WORD_SIZE = 64 };

// A heading that is just the name wins over one with more to it: `x` over `x_ref`.
typedef enum { MATCH_NONE, MATCH_LOOSE, MATCH_PLAIN } Match;

static const char *const PLAIN_NAMES[MEANING_COUNT] = {
    [COLUMN_X] = "x easting east pos_x",    [COLUMN_Y] = "y northing north pos_y",
    [COLUMN_S] = "s station distance dist", [COLUMN_DX] = "dx d_x nx normal_x",
    [COLUMN_DY] = "dy d_y ny normal_y",
};

// What is left of a heading without its punctuation, unit and FILLERS.
static const char *const LOOSE_NAMES[MEANING_COUNT] = {
    [COLUMN_X] = "x easting east px posx xpos xcoord utmx xm",
    [COLUMN_Y] = "y northing north py posy ypos ycoord utmy ym",
    [COLUMN_RIGHT] = "wright widthright rightwidth wr",
    [COLUMN_LEFT] = "wleft widthleft leftwidth wl",
    [LATITUDE] = "lat latitude latn latituden latitudenorth gpslat latdeg",
    [LONGITUDE] = "lon lng long longitude lone longitudee longitudeeast gpslon londeg",
    [WIDTH] = "width roadwidth",
};

static const char FILLERS[] =
    "pos position pose field location loc point waypoint wp coord coordinate utm enu map world "
    "global local ref center centre tr track gps gnss fix wgs wgs84 "
    "m meter meters metre metres deg degree degrees dd decimal in";
static const char OTHER_UNITS[] = "ft feet foot km kilometers kilometres cm mm mi miles yd yards "
                                  "inch inches px pixel pixels rad radians e7 semicircles";
static const char OTHER_NAMES[] = "time timestamp stamp sec secs seq idx index num frame step lap "
                                  "row node name alt altitude ele speed vel yaw psi theta heading";
static const char SMALL_WORDS[] = "the and are is of in for with from to by as on at then";

// Anything beyond ASCII is, but for the bytes of a degree sign.
static bool is_letter(char c) {
    return isalnum((unsigned char)c) || ((unsigned char)c >= 0x80 && !strchr("°", c));
}

// Words end at punctuation, and where a capital follows a small letter. Returns the rest, or NULL
// if there was no word.
static const char *next_word(const char *at, char word[WORD_SIZE]) {
    while (*at && !is_letter(*at)) {
        at++;
    }
    int length = 0;
    while (is_letter(*at) && length < WORD_SIZE - 1 &&
           !(length > 0 && islower((unsigned char)at[-1]) && isupper((unsigned char)*at))) {
        word[length++] = *at++;
    }
    word[length] = '\0';
    return length > 0 ? at : NULL;
}

bool header_has_other_unit(const char *cell) {
    char word[WORD_SIZE];
    bool found = false;
    for (const char *at = next_word(cell, word); at && !found; at = next_word(at, word)) {
        found = cell_is_among(word, OTHER_UNITS);
    }
    return found && strcasecmp(cell, "px") != 0; // the name of a position
}

static void plain_name(const char *cell, char name[WORD_SIZE]) {
    size_t length = strcspn(cell, " ([");
    if (length > 2 && strncasecmp(cell + length - 2, "_m", 2) == 0) {
        length -= 2;
    }
    text_copy(name, length < WORD_SIZE ? length + 1 : WORD_SIZE, cell);
}

static void loose_name(const char *cell, char name[WORD_SIZE]) {
    char word[WORD_SIZE];
    bool unit = header_has_other_unit(cell);
    *name = '\0';
    for (const char *at = next_word(cell, word); at; at = next_word(at, word)) {
        if (!cell_is_among(word, FILLERS) && !(unit && cell_is_among(word, OTHER_UNITS)) &&
            !isdigit((unsigned char)*word)) {
            text_append(name, WORD_SIZE, "%s", word);
        }
    }
}

static int look_up(const char *name, const char *const names[MEANING_COUNT]) {
    for (int meaning = 0; meaning < MEANING_COUNT; meaning++) {
        if (names[meaning] && cell_is_among(name, names[meaning])) {
            return meaning;
        }
    }
    return ABSENT;
}

static Match match(const char *cell, int *meaning) {
    if (!cell[strspn(cell, "+-.,0123456789eE")]) { // rows that are commented out may be many
        *meaning = ABSENT;
        return MATCH_NONE;
    }
    char name[WORD_SIZE];
    plain_name(cell, name);
    *meaning = look_up(name, PLAIN_NAMES);
    if (*meaning != ABSENT) {
        return MATCH_PLAIN;
    }
    loose_name(cell, name);
    *meaning = look_up(name, LOOSE_NAMES);
    if (*meaning == ABSENT) {
        return MATCH_NONE;
    }
    return *meaning >= LATITUDE && strcasecmp(cell, name) == 0 ? MATCH_PLAIN : MATCH_LOOSE;
}

bool header_is_name(const char *cell) {
    int meaning = ABSENT;
    char name[WORD_SIZE];
    plain_name(cell, name);
    return match(cell, &meaning) != MATCH_NONE || strlen(name) == 1 || strpbrk(cell, "_([") ||
           cell_is_among(name, OTHER_NAMES) || cell_is_among(name, "id no nr ts");
}

// A sentence has small words, or takes two or more odd ones to come to the first column.
bool header_is_prose(const Cells *cells) {
    int odd_words = 0;
    int small_words = 0;
    bool begun = false;
    for (int i = 0; i < cells->count; i++) {
        int meaning = ABSENT;
        begun = begun || match(cells->at[i], &meaning) != MATCH_NONE;
        odd_words += !begun && !header_is_name(cells->at[i]);
        small_words += cell_is_among(cells->at[i], SMALL_WORDS);
    }
    return cells->spaced && (small_words > 0 || odd_words > 1);
}

static bool in_metres(const char *heading) {
    const char *unit = strpbrk(heading + 1, "([");
    return !unit || strncasecmp(unit + 1, "met", 3) == 0 ||
           (tolower((unsigned char)unit[1]) == 'm' && !isalpha((unsigned char)unit[2]));
}

static void check_unit(const Cells *cells, Column column, MapHeader *header) {
    if (header->cell_of[column] == ABSENT || *header->trouble.text) {
        return;
    }
    const char *heading = cells->at[header->cell_of[column]];
    bool degrees = header->degrees && column <= COLUMN_Y;
    if (header_has_other_unit(heading) || (!degrees && !in_metres(heading))) {
        error_set(&header->trouble, "'%.40s' is not in %s; convert the map%s", heading,
                  degrees ? "degrees" : "metres",
                  strstr(heading, "deg") ? ", or name the columns lon and lat" : "");
    }
}

typedef struct {
    Match match;
    int cell;
    bool twice;
} Found;

static void find_names(const Cells *cells, Found found[MEANING_COUNT]) {
    for (int meaning = 0; meaning < MEANING_COUNT; meaning++) {
        found[meaning] = (Found){MATCH_NONE, ABSENT};
    }
    for (int i = 0; i < cells->count; i++) {
        int meaning = ABSENT;
        Match how = match(cells->at[i], &meaning);
        if (how != MATCH_NONE && how >= found[meaning].match) {
            found[meaning] = (Found){how, i, how == found[meaning].match};
        }
    }
}

bool header_read(const Cells *cells, MapHeader *header) {
    Found found[MEANING_COUNT];
    find_names(cells, found);
    *header = (MapHeader){.count = cells->count};
    header->degrees = !found[COLUMN_X].match || !found[COLUMN_Y].match;
    if (header->degrees) {
        found[COLUMN_X] = found[LONGITUDE];
        found[COLUMN_Y] = found[LATITUDE];
    }
    if (!found[COLUMN_RIGHT].match || !found[COLUMN_LEFT].match) {
        header->odd_width =
            found[WIDTH].match || found[COLUMN_RIGHT].match || found[COLUMN_LEFT].match;
        found[COLUMN_RIGHT] = found[COLUMN_LEFT] = (Found){MATCH_NONE, ABSENT};
    }
    for (int column = 0; column < COLUMN_COUNT; column++) {
        header->cell_of[column] = found[column].cell;
        if (found[column].twice) {
            error_set(&header->trouble, "the header has '%.40s' twice",
                      cells->at[found[column].cell]);
        }
    }
    check_unit(cells, COLUMN_X, header);
    check_unit(cells, COLUMN_Y, header);
    check_unit(cells, COLUMN_RIGHT, header);
    check_unit(cells, COLUMN_LEFT, header);
    return found[COLUMN_X].match && found[COLUMN_Y].match;
}
