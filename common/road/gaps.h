// The room that we want round other cars. Behaviour plans by these rules and trajectory drives by
// them, so that one does not ask for what the other will refuse. Gaps are bumper to bumper.
#pragma once

#include "settings.h"
#include "units.h"

#define FULL_BRAKE 8.0 // the hardest that another car is taken to brake

// Behind a standing car this leaves room to pull out and pass.
#define STANDING_GAP 9.5

// The gap at which we follow a car at its own speed.
static inline double gap_to_follow(const Settings *settings, double its_speed) {
    const double bumper_room = 2;
    return greater(STANDING_GAP, bumper_room + settings->time_gap * its_speed);
}

// A small error in the gap closes with this time constant, and a large one at a steady braking.
#define GAP_CLOSING_TIME 2.0
#define GAP_CLOSING_BRAKE 2.5

// The speed to have at this gap behind a car.
static inline double speed_behind(const Settings *settings, double gap, double its_speed) {
    const double fastest_retreat = 2.5; // a gap that is too short is opened without drama
    double spare = gap - gap_to_follow(settings, its_speed);
    if (spare < 0) {
        return greater(0, its_speed + greater(spare / (2 * GAP_CLOSING_TIME), -fastest_retreat));
    }
    double brake = lesser(GAP_CLOSING_BRAKE, 0.85 * settings->comfort_brake);
    return its_speed +
           brake * (sqrt(square(GAP_CLOSING_TIME) + 2 * spare / brake) - GAP_CLOSING_TIME);
}

// How far a car gets in this time if it brakes fully.
static inline double distance_braking(double speed, double time) {
    double moving = lesser(time, speed / FULL_BRAKE);
    return moving * (speed - FULL_BRAKE * moving / 2);
}

#define BRAKING_DELAY 0.55 // to notice, and for the brakes to bite
#define STOPPED_ROOM 2.0

// The least gap behind a car for moving into its lane: we could stop if it braked fully.
static inline double gap_to_merge_behind(double our_speed, double its_speed) {
    // If it stops, we must still have the room to get off the line between the lanes.
    const double room_to_finish = 13;
    double least = greater(3, room_to_finish - square(its_speed) / (2 * FULL_BRAKE));
    double stopping = (square(our_speed) - square(its_speed)) / (2 * FULL_BRAKE);
    return greater(least, STOPPED_ROOM + BRAKING_DELAY * our_speed + stopping);
}

// The highest speed at which that holds at this gap.
static inline double speed_to_stop_behind(double gap, double its_speed) {
    double lead = FULL_BRAKE * BRAKING_DELAY;
    double room = 2 * FULL_BRAKE * (gap - STOPPED_ROOM) + square(its_speed);
    return sqrt(square(lead) + greater(room, 0)) - lead;
}

// The least gap in front of a car for moving into its lane: it notices late and brakes softly.
static inline double gap_to_merge_ahead(const Settings *settings, double our_speed,
                                        double its_speed) {
    const double least = 2;
    const double headway = 0.15;
    const double its_delay = 1.0;
    const double its_brake = 3.0;
    double closing = its_speed - our_speed;
    double gap = least + headway * its_speed + closing * its_delay;
    // We can never outrun one that is well over the limit, so it must leave us time to move on.
    const double time_to_move_on = 8;
    const double over_limit = 1.5;
    gap += time_to_move_on * greater(its_speed - settings->speed_limit - over_limit, 0);
    return greater(least, gap + square(greater(closing, 0)) / (2 * its_brake));
}
