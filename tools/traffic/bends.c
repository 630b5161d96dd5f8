#include "bends.h"

#include <stdlib.h>

// A bend is tight if the speed limit would take the first of these sideways, in m/s^2.
static const double TIGHT_ACCEL = 6;
static const double BEND_ACCEL = 3;
static const double EASY_BRAKE = 2;
static const double END_ROOM = 5;

static double own_speed(const Chords *marks, const Settings *settings, int index) {
    int before = chords_index(marks, index - 1);
    if (chords_index(marks, index + 1) < 0) {
        return 0;
    }
    if (before < 0) {
        return INFINITY;
    }
    const Waypoint *in = &marks->waypoints[before];
    const Waypoint *out = &marks->waypoints[index];
    double turn = atan2(in->along.x * out->along.y - in->along.y * out->along.x,
                        in->along.x * out->along.x + in->along.y * out->along.y);
    double radius = (in->length + out->length) / 2 / greater(fabs(turn), 1e-9);
    double inside = turn < 0 ? settings->lanes * settings->lane_width : 0;
    return square(settings->speed_limit) / radius > TIGHT_ACCEL
               ? sqrt(BEND_ACCEL * greater(radius - inside, radius / 4))
               : INFINITY;
}

static double before(double speed, double distance) {
    return sqrt(square(speed) + 2 * EASY_BRAKE * greater(distance, 0));
}

double *bends_measure(const Chords *marks, const Settings *settings) {
    double *speeds = allocate(marks->count, sizeof *speeds);
    double speed = INFINITY;
    // Twice round a loop, so that its end learns of its beginning.
    for (int i = (marks->closed ? 2 : 1) * marks->count - 1; i >= 0; i--) {
        int index = i % marks->count;
        speed = lesser(before(speed, marks->waypoints[index].length),
                       own_speed(marks, settings, index));
        speeds[index] = speed;
    }
    return speeds;
}

double bends_speed(const Chords *marks, const double *speeds, int waypoint, double distance) {
    int behind = chords_index(marks, waypoint - 1);
    double ahead = before(speeds[waypoint], distance - (speeds[waypoint] == 0 ? END_ROOM : 0));
    // Leaving a bend, it regains its speed no faster than it lost it.
    return behind < 0
               ? ahead
               : lesser(ahead, before(speeds[behind], marks->waypoints[behind].length - distance));
}
