#include "blame.h"

#include "conduct.h"

static const double STANDING_SPEED = 0.05;
// After a lane change, the others have this long to allow for it.
static const double SETTLING_SECONDS = 3;
// Less than these, in metres across the road and in m/s, is no manoeuvre.
static const double LEAST_SWERVE = 0.3;
static const double LEAST_SLOWING = 3;

typedef struct {
    double rank;
    Point normal; // from us to it
} Meeting;

static double dot(Point a, Point b) {
    return a.x * b.x + a.y * b.y;
}

// Two boxes meet at the last face that was still clear. Failing one, the least overlap tells.
static void find_last_face(const Trail *own, const Trail *other, double sign, Meeting *meeting) {
    const Footprint *box = &trail_ago(own, 0)->box;
    double now[FACES];
    double before[FACES];
    footprint_clearances(box, &trail_ago(other, 0)->box, now);
    footprint_clearances(&trail_ago(own, 1)->box, &trail_ago(other, 1)->box, before);
    for (Face face = 0; face < FACES; face++) {
        double share_of_step = before[face] / greater(before[face] - now[face], 1e-9);
        double rank = before[face] > 0 ? share_of_step : now[face];
        if (rank > meeting->rank) {
            Point normal = footprint_normal(box, face);
            *meeting = (Meeting){rank, {sign * normal.x, sign * normal.y}};
        }
    }
}

static Contact find_contact(const Encounter *encounter) {
    Meeting meeting = {-INFINITY};
    find_last_face(encounter->ours, encounter->its, 1, &meeting);
    find_last_face(encounter->its, encounter->ours, -1, &meeting);
    const Pose *ours = trail_ago(encounter->ours, 0);
    Point its = trail_ago(encounter->its, 0)->velocity;
    Point closing = {ours->velocity.x - its.x, ours->velocity.y - its.y};
    Point left = footprint_normal(&ours->box, FACE_LEFT);
    double ahead = dot(meeting.normal, ours->box.facing);
    double aside = dot(meeting.normal, left);
    // A car that has turned across our way is run into, if it was our speed that closed the gap.
    if (fabs(aside) > fabs(ahead) &&
        dot(closing, ours->box.facing) * ahead <= fabs(dot(closing, left) * aside)) {
        return CONTACT_SIDE;
    }
    return ahead > 0 ? CONTACT_FRONT : CONTACT_REAR;
}

static double off_centre(const Pose *pose, int lane, double lane_width) {
    return fabs(pose->d - (lane + 0.5) * lane_width);
}

static bool is_between_lanes(const Pose *pose, double lane_width) {
    return off_centre(pose, pose_lane(pose, lane_width), lane_width) > lane_width / 2 - LINE_REACH;
}

// The lane that we were settled in, before anything that the others have not had time to allow for.
static int find_home_lane(const Encounter *encounter) {
    int ago = encounter_steps(encounter, SETTLING_SECONDS);
    while (ago < trail_memory(encounter->ours) &&
           is_between_lanes(trail_ago(encounter->ours, ago), encounter->lane_width)) {
        ago++;
    }
    return pose_lane(trail_ago(encounter->ours, ago), encounter->lane_width);
}

static OurMove find_our_move(const Encounter *encounter, int home) {
    const Pose *now = trail_ago(encounter->ours, 0);
    double width = encounter->lane_width;
    // Creeping into a vehicle that is stiller than we are is not standing.
    if (pose_speed(now) <= lesser(STANDING_SPEED, pose_speed(trail_ago(encounter->its, 0))) &&
        !is_between_lanes(now, width)) {
        return WE_STOOD;
    }
    double furthest = 0;
    for (int ago = encounter_steps(encounter, SETTLING_SECONDS); ago >= 0; ago--) {
        furthest = greater(furthest, off_centre(trail_ago(encounter->ours, ago), home, width));
    }
    if (furthest <= width / 2 - LINE_REACH) {
        return WE_KEPT_LANE;
    }
    bool back =
        pose_lane(now, width) == home && off_centre(now, home, width) < furthest - LEAST_SWERVE;
    return back ? WE_TURNED_BACK : WE_CHANGED_LANE;
}

// How far one has moved across the road towards the other.
static double approach(const Encounter *encounter, const Trail *own, const Trail *other) {
    int steps = encounter_steps(encounter, SETTLING_SECONDS);
    double now = trail_ago(own, 0)->d;
    double moved = now - trail_ago(own, steps)->d;
    return trail_ago(other, 0)->d > now ? moved : -moved;
}

static ItsMove find_its_move(const Encounter *encounter) {
    const Trail *its = encounter->its;
    const Pose *now = trail_ago(its, 0);
    const Pose *then = trail_ago(its, encounter_steps(encounter, SETTLING_SECONDS));
    double width = encounter->lane_width;
    int lane = pose_lane(trail_ago(encounter->ours, 0), width);
    if (pose_lane(then, width) != lane &&
        pose_depth(now, lane, width) > greater(pose_depth(then, lane, width) + LEAST_SWERVE, 0)) {
        return IT_CUT_IN;
    }
    for (int ago = trail_memory(its); ago > 0; ago--) {
        if (pose_speed(trail_ago(its, ago)) > pose_speed(now) + LEAST_SLOWING) {
            return IT_BRAKED;
        }
    }
    return pose_speed(now) > STANDING_SPEED ? IT_DROVE_ON : IT_STOOD;
}

static bool it_came_to_us(const Encounter *encounter, const Blame *blame, int home) {
    const Pose *its = trail_ago(encounter->its, 0);
    double width = encounter->lane_width;
    if (blame->contact == CONTACT_FRONT || pose_speed(its) <= STANDING_SPEED ||
        pose_depth(its, home, width) <= 0) {
        return false;
    }
    if (blame->contact == CONTACT_REAR) {
        return blame->our_move == WE_KEPT_LANE || pose_lane(its, width) == home;
    }
    return blame->our_move == WE_KEPT_LANE &&
           approach(encounter, encounter->its, encounter->ours) >
               greater(approach(encounter, encounter->ours, encounter->its), 0);
}

// To pull in front of a vehicle and stop, so that it cannot, is not to stand in our own lane.
static bool stopped_in_its_way(const Encounter *encounter, const Blame *blame, int home) {
    return blame->contact == CONTACT_REAR &&
           pose_lane(trail_ago(encounter->ours, 0), encounter->lane_width) != home &&
           conduct_of(encounter).of[BREACH_FOLLOWING] == 0;
}

Blame blame_of(const Encounter *encounter) {
    int home = find_home_lane(encounter);
    Blame blame = {.contact = find_contact(encounter),
                   .our_move = find_our_move(encounter, home),
                   .its_move = find_its_move(encounter),
                   .impact_speed = point_distance(trail_ago(encounter->ours, 0)->velocity,
                                                  trail_ago(encounter->its, 0)->velocity)};
    blame.ours = blame.our_move == WE_STOOD ? stopped_in_its_way(encounter, &blame, home)
                                            : !it_came_to_us(encounter, &blame, home);
    blame.our_move = blame.ours && blame.our_move == WE_STOOD ? WE_CHANGED_LANE : blame.our_move;
    return blame;
}
