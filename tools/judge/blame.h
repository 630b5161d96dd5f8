// Works out from how two vehicles came together whose making their collision is. The judge, and by
// way of the Python package the outside benchmarks, all ask here. docs/verdicts.md has the rules.
#pragma once

#include "trail.h"

// The part of our car that was hit.
typedef enum { CONTACT_FRONT, CONTACT_REAR, CONTACT_SIDE, CONTACTS } Contact;

// What each had been doing in the last seconds.
typedef enum { WE_STOOD, WE_KEPT_LANE, WE_CHANGED_LANE, WE_TURNED_BACK, OUR_MOVES } OurMove;
typedef enum { IT_STOOD, IT_DROVE_ON, IT_BRAKED, IT_CUT_IN, ITS_MOVES } ItsMove;

typedef struct {
    bool ours;
    Contact contact;
    OurMove our_move;
    ItsMove its_move;
    double impact_speed; // of one relative to the other
} Blame;

Blame blame_of(const Encounter *encounter);
