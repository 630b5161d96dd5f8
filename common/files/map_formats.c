#include "map_formats.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "map_rows.h"
#include "text.h"

static const char SPACE[] = " \t\n";
static const char TO_GEOJSON[] =
    "convert it with `ogr2ogr -f GeoJSON road.geojson FILE`, from GDAL";
static const char TO_GPX[] = "convert it to GPX with GPSBabel";

// By the name of the first element, in lower case.
static const struct {
    const char *root, *format, *advice;
} XML_FORMATS[] = {
    {"opendrive", "OpenDRIVE",
     "convert it with SUMO's `netconvert --opendrive-files FILE -o road.net.xml`, and save the "
     "`shape` points of its edges as rows of x,y"},
    {"net", "a SUMO network", "save the `shape` points of its edges as rows of x,y"},
    {"commonroad", "CommonRoad",
     "drive it with `python -m overtake.commonroad solve FILE`; see docs/commonroad.md"},
    {"osm", "OpenStreetMap or Lanelet2", "export the road's way as GPX or GeoJSON, as JOSM can"},
    {"kml", "KML", TO_GEOJSON},
    {"trainingcenterdatabase", "TCX", TO_GPX},
    {"html", "a web page", "download the raw file instead"},
};

typedef struct {
    const char *counted; // the lines have been, up to here
    int line;
    Buffer rows;
} Points;

static int line_at(Points *points, const char *at) {
    for (; points->counted < at; points->counted++) {
        points->line += *points->counted == '\n';
    }
    return points->line;
}

static bool add_point(Points *points, const char *at, Point point, Error *error) {
    MapRow row = {line_at(points, at), .at = point};
    if (!(fabs(point.x) <= LARGEST_IN_MAP && fabs(point.y) <= LARGEST_IN_MAP)) {
        return FAIL(error, "line %d: a point needs a longitude and a latitude, as plain numbers",
                    row.line);
    }
    for (Column column = 0; column < COLUMN_COUNT; column++) {
        row.value[column] = NAN;
    }
    row.value[COLUMN_X] = point.x;
    row.value[COLUMN_Y] = point.y;
    buffer_add(&points->rows, &row, sizeof row);
    return points->rows.size <= MAX_MAP_ROWS * sizeof row ||
           FAIL(error, "the map has more than the limit of %d rows", MAX_MAP_ROWS);
}

// NAN unless the number is followed by one of `ends`.
static double read_number(const char *text, const char *ends, const char **rest) {
    char *end = NULL;
    double number = strtod(text, &end);
    *rest = end + strspn(end, SPACE);
    return end > text && **rest && strchr(ends, **rest) ? number : NAN;
}

// Gives the name of the next element, without its namespace, or NULL.
static const char *next_element(const char *text) {
    while (text && (text = strchr(text, '<'))) {
        text++;
        if (text_starts_with(text, "!--") || text_starts_with(text, "![CDATA[")) {
            text = strstr(text, text[1] == '-' ? "-->" : "]]>");
        } else if (isalpha((unsigned char)*text)) {
            size_t length = strcspn(text, " \t\n/><:");
            return text[length] == ':' ? text + length + 1 : text;
        }
    }
    return NULL;
}

static bool is_called(const char *element, const char *name) {
    return strncasecmp(element, name, strlen(name)) == 0 &&
           strchr(" \t\n/>", element[strlen(name)]);
}

static double read_attribute(const char *element, const char *name) {
    for (const char *at = element; *at && *at != '>' && *at != '<'; at++) {
        if (isspace((unsigned char)*at) && text_starts_with(at + 1, name)) {
            at += strlen(name);
            size_t between = strspn(at + 1, " \t\n=\"'");
            const char *rest = NULL;
            if (between > 0) {
                return read_number(at + 1 + between, "\"'", &rest);
            }
        }
    }
    return NAN;
}

// Takes the first track, or else the first route, or else the loose waypoints.
static bool read_gpx(const char *root, Points *points, MapTable *table, Error *error) {
    static const char *const kinds[][2] = {{"trk", "trkpt"}, {"rte", "rtept"}, {"gpx", "wpt"}};
    table->degrees = table->latitude_first = true;
    for (int kind = 0; kind < COUNT_OF(kinds) && points->rows.size == 0; kind++) {
        for (const char *element = root; element; element = next_element(element)) {
            if (is_called(element, kinds[kind][0]) && points->rows.size > 0) {
                table_warn(table, line_at(points, element), "only the first <%s> is read",
                           kinds[kind][0]);
                break;
            }
            if (is_called(element, kinds[kind][1]) &&
                !add_point(points, element,
                           (Point){read_attribute(element, "lon"), read_attribute(element, "lat")},
                           error)) {
                return false;
            }
        }
    }
    if (points->rows.size > 0 && !strstr(points->counted, "gpx>")) {
        table_warn(table, points->line, "the file is cut short after this point");
    }
    return points->rows.size > 0 || FAIL(error, "it is GPX with no track, route or waypoints");
}

static bool read_xml(const char *text, Points *points, MapTable *table, Error *error) {
    const char *root = next_element(text);
    if (root && is_called(root, "gpx")) {
        return read_gpx(root, points, table, error);
    }
    for (int i = 0; root && i < COUNT_OF(XML_FORMATS); i++) {
        if (is_called(root, XML_FORMATS[i].root)) {
            return FAIL(error, "it is %s, which is not read as a map; %s", XML_FORMATS[i].format,
                        XML_FORMATS[i].advice);
        }
    }
    return FAIL(error, "it is XML, but not GPX; convert it to GPX, GeoJSON, or rows of x,y");
}

// Gives the value of the next "coordinates" that holds more than one point, or NULL.
static const char *next_line(const char *text) {
    static const char key[] = "\"coordinates\"";
    while ((text = strstr(text, key))) {
        text += strlen(key);
        text += strspn(text, " \t\n:");
        if (*text == '[' && text[1 + strspn(text + 1, SPACE)] == '[') {
            return text;
        }
    }
    return NULL;
}

// Reads `[[x, y], [x, y, height], ...]` at any depth, and moves past it.
static bool read_positions(const char **text, Points *points, Error *error) {
    const char *at = *text + strspn(*text, " \t\n[,");
    while (at) {
        const char *rest = NULL;
        Point point = {read_number(at, ",", &rest), NAN};
        point.y = *rest ? read_number(rest + 1, ",]", &rest) : NAN;
        if (!*rest) {
            return FAIL(error, "line %d: the list of points breaks off", line_at(points, rest));
        }
        if (!add_point(points, at, point, error)) {
            return false;
        }
        rest += strcspn(rest, "]");
        rest += *rest ? 1 + strspn(rest + 1, SPACE) : 0;
        *text = rest + (*rest == ']');
        at = *rest == ',' ? rest + strspn(rest, " \t\n[,") : NULL;
        if (*rest != ',' && *rest != ']') {
            return FAIL(error, "line %d: the list of points breaks off", line_at(points, rest));
        }
    }
    return true;
}

// Gives where the next line begins, within the same geometry or in another; NULL if none does.
static const char *after_line(const char *text) {
    const char *next = text + strspn(text, " \t\n],");
    return *next == '[' ? next : next_line(text);
}

// Takes the first line, and each after it that begins where the last one ended.
static bool read_geojson(const char *text, Points *points, MapTable *table, Error *error) {
    const char *at = next_line(text);
    if (!at) {
        return FAIL(error, "it is JSON, but not GeoJSON with a LineString; convert it to that, to "
                           "GPX, or to rows of x,y");
    }
    // Only the format of 2008 can name another system, and that is then in metres.
    table->degrees = !strstr(text, "\"crs\"") || strstr(text, "CRS84") || strstr(text, "4326");
    for (; at; at = after_line(at)) {
        size_t before = points->rows.size;
        if (!read_positions(&at, points, error)) {
            return false;
        }
        const MapRow *first = (const MapRow *)(points->rows.bytes + before);
        if (table->degrees && fabs(first->at.x) > 360) {
            return FAIL(error,
                        "line %d: GeoJSON is in degrees, and these numbers are too large; for "
                        "metres, save them as rows of x,y",
                        first->line);
        }
        if (before > 0 && point_distance(first->at, first[-1].at) > 0) {
            table_warn(table, first->line,
                       "this line does not begin where the one before ends, so it and the rest are "
                       "left out");
            points->rows.size = before;
            break;
        }
    }
    return true;
}

static bool is_nmea(const char *text) {
    return text_starts_with(text, "$GP") || text_starts_with(text, "$GN");
}

bool map_formats_parse(const char *text, MapTable *table, Error *error) {
    const char *first = text + strspn(text, SPACE);
    if (is_nmea(first)) {
        return FAIL(error, "it is NMEA, which is not read as a map; %s", TO_GPX);
    }
    const char *second = *first ? first + 1 + strspn(first + 1, SPACE) : first;
    bool is_json =
        (*first == '{' && *second == '"') || (*first == '[' && (*second == '[' || *second == '{'));
    bool is_xml = *first == '<' && (first[1] == '?' || first[1] == '!' || strstr(first, "</"));
    if (!is_json && !is_xml) {
        return map_rows_parse(text, table, error);
    }
    Points points = {text, 1};
    bool ok = (is_xml ? read_xml : read_geojson)(text, &points, table, error);
    table->rows = (MapRow *)points.rows.bytes;
    table->count = (int)(points.rows.size / sizeof(MapRow));
    return ok;
}
