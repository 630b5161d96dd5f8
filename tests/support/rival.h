// A vehicle that tries to hit our car while it keeps the rules, tick by tick. It shares no geometry
// with the shield: its boxes are the judge's, in the x-y plane.
//
// The rules of docs/verdicts.md are read thus, with the shield's tuning numbers in them:
// - The limit on moving sideways, and the lines, hold for each corner of its box.
// - It keeps a way to stop once its centre is behind ours, with room for our tail to swing.
// - A box that starts just over a line, or over it only by the chords or only by the smooth road,
//   has not crossed yet.
#pragma once

#include "footprint.h"
#include "shield_scene.h"

// The d that a box covers, as the others count the lines, and the s.
typedef struct {
    double left, right, rear, front;
} Extent;

// Our car at one tick, as the others see it.
typedef struct {
    Footprint box;
    Frenet place;
    Extent extent;
    double speed;  // along the road
    unsigned seen; // a bit for each lane in which it has been for long enough
} Glimpse;

typedef struct {
    const World *world;
    double chord_share; // the others take the lines to be on the smooth road at 0, the chords at 1
    int count;
    Glimpse at[MOST_TICKS]; // from the frame on
} Film;

void film_trace(Film *film, const ShieldScene *scene, const Trace *trace, double chord_share);

typedef enum {
    CUT_NEVER, // it does not cross a line ahead of us
    CUT_SOONEST,
    CUT_LATEST, // it waits at the line until there is only just the room
} Cut;

// What it wants. The rules have the last word.
typedef struct {
    double pedal, later_pedal; // from -1 for full braking to 1 for full acceleration
    double pedal_time;         // at which the one gives way to the other
    double first_way;          // -1 to the left, 0 or 1, at its full sideways speed
    double steer_time;         // from which it steers at us instead
    bool at_our_stop;          // and not at where we are
    Cut cut;
    bool brakes_after_cut;
} Tactic;

// The time of the first contact, or INFINITY. The other must have a size.
double rival_contact(const Film *film, OtherCar other, Tactic tactic);
