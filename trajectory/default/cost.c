#include "cost.h"

#include "gaps.h"
#include "lane_position.h"

static const double MOST_JERK = 9.6;
static const double MOST_ACCEL = 9.6;
static const double LINE_ROOM = LINE_MARGIN + 0.05;
// The judge allows 3 s between lanes.
static const double STRADDLE_CHOSEN = 2.2;
static const double STRADDLE_MOST = 2.8;
static const double NEAR_MISS = 0.15;
static const double WANDERING = 0.7; // by which a car may stray in its lane while we pass its nose
static const double OVER_THE_LINE = 0.3; // more than cutting a corner takes a car's side
// Between these steps of a change, no car in the new lane may be alongside.
enum { CLEAR_STEPS = 10, SWING_STEPS = 35 };
static const double TAIL_ROOM = 1.5;
static const double TAIL_ROOM_LATER = 3.5;

// A car that we move in front of carries on for a while, and then brakes no harder than this.
enum { NOTICE_STEPS = 5, MERGE_STEPS = 10 };
static const double WILLING_BRAKE = 3;
static const double FORCED_BRAKE = 6;
static const double RECOVERY_ACCEL = 2.5; // with which it may regain its speed until then

// Harm has no unit. A collision outweighs a broken rule, which outweighs a near miss.
static const double HARM_CONTACT = 2500;
static const double HARM_PER_SPEED_SQUARED = 30;
// A predicted graze may well be a miss, which a deep overlap will not.
static const double GRAZE_CERTAINTY = 0.3;
static const double CERTAIN_OVERLAP = 1.5;
// The other driver may yet see us, so where every way collides, room in the next moments counts.
static const double HARM_CROWDING = 400; // for each step, and each metre nearer than ROOMY
static const double ROOMY = 0.8;
static const double WAITING_SPEED = 1;
static const double TRUST_KEPT = 0.9;    // with each step
static const double HARM_OFF_ROAD = 1e5; // the bridge would refuse the path
static const double HARM_LIMIT = 300;
static const double HARM_LANE = 150;
static const double HARM_NEAR = 60;
static const double HARM_FROM_BEHIND = 50;
static const double HARM_GAP = 20;

typedef struct {
    Assessment result;
    double worst;
} Tally;

static void blame(Tally *tally, const char *fault, int car, double harm) {
    tally->result.harm += harm;
    if (!tally->result.fault || harm > tally->worst) {
        tally->worst = harm;
        tally->result.fault = fault;
        tally->result.car = car;
    }
}

static void check_limits(Tally *tally, const Candidate *candidate) {
    double excess = greater(candidate->peak_jerk - MOST_JERK, candidate->peak_accel - MOST_ACCEL);
    if (excess > 0) {
        blame(tally, "over the limits", -1, HARM_LIMIT * (1 + excess));
    }
}

static bool leaves_road(const Candidate *candidate, const World *world, double margin) {
    bool was_on_road = false;
    for (int k = 0; k <= PLACED_STEPS; k++) {
        bool off = world_off_road(world, candidate->judged_d[k], margin);
        if (off && was_on_road) {
            return true;
        }
        was_on_road |= !off;
    }
    return false;
}

static void check_lanes(Tally *tally, const Candidate *candidate, const Obstacles *obstacles,
                        bool choosing) {
    const World *world = obstacles->world;
    const Telemetry *telemetry = obstacles->telemetry;
    double straddled = (telemetry->straddle_ticks + telemetry->committed) * TICK;
    double longest = 0;
    for (int k = 0; k <= STEPS; k++) {
        bool straddles = world_straddles(world, candidate->judged_d[k], LINE_ROOM);
        straddled = straddles ? straddled + STEP : 0;
        longest = greater(longest, straddled);
    }
    bool unfinished = straddled > 0 ||
                      lane_at(&world->settings, candidate->judged_d[STEPS]) != candidate->aim.lane;
    if (choosing ? longest > STRADDLE_CHOSEN || unfinished : longest > STRADDLE_MOST) {
        blame(tally, "too long between lanes", -1, HARM_LANE + longest);
    }
    if (leaves_road(candidate, world, LINE_ROOM) || leaves_road(candidate, world, LINE_MARGIN)) {
        blame(tally, "off the road", -1, HARM_OFF_ROAD);
    }
}

// How far apart two boxes are along the first one's sides; negative if they overlap there.
static double apart_along(const Settings *settings, Point offset, Point axis, Point other_axis) {
    double half_length = settings->car_length / 2;
    double half_width = settings->car_width / 2;
    double cosine = fabs(axis.x * other_axis.x + axis.y * other_axis.y);
    double sine = fabs(axis.x * other_axis.y - axis.y * other_axis.x);
    double lengthways = fabs(offset.x * axis.x + offset.y * axis.y) - half_length * (1 + cosine) -
                        half_width * sine;
    double sideways = fabs(offset.y * axis.x - offset.x * axis.y) - half_width * (1 + cosine) -
                      half_length * sine;
    return greater(lengthways, sideways);
}

static Point axis_of(double slope) {
    return (Point){sqrt(1 - square(slope)), slope};
}

static double clearance(const Candidate *candidate, const Obstacle *other, double its_s, int k,
                        const Settings *settings) {
    const double plainly_apart = 1.5;
    Point offset = {its_s - candidate->s[k], other->d[k] - candidate->motion[k].d};
    if (fabs(offset.x) > settings->car_length + plainly_apart ||
        fabs(offset.y) > settings->car_width + plainly_apart) {
        return plainly_apart;
    }
    int from = k < STEPS ? k : k - 1;
    double its_slope = (other->d[from + 1] - other->d[from]) / greater(other->speed[k] * STEP, 0.1);
    Point ours = axis_of(clamp(candidate->motion[k].slope, -0.9, 0.9));
    Point its = axis_of(clamp(its_slope, -0.5, 0.5));
    return greater(apart_along(settings, offset, ours, its),
                   apart_along(settings, offset, its, ours));
}

// `yields_from` is the step from which it brakes for us. Returns the least clearance.
static double check_boxes(Tally *tally, const Candidate *candidate, const Obstacle *other,
                          const Settings *settings, int yields_from, double brake) {
    double least = INFINITY;
    double severity = 0;
    double crowding = 0;
    double trust = 1;
    // At speed, placing has already made what room it can, and hard braking has its own risks.
    double askew = candidate->motion[0].speed < 2 * STEER_CRAWL_SPEED ? other->askew : 0;
    double its_s = other->s[0];
    double its_speed = other->speed[0];
    for (int k = 1; k <= STEPS; k++) {
        its_speed =
            k > yields_from ? clamp(its_speed - brake * STEP, 0, other->speed[k]) : other->speed[k];
        its_s = k > yields_from ? lesser(its_s + its_speed * STEP, other->s[k]) : other->s[k];
        double room = clearance(candidate, other, its_s, k, settings) - askew;
        least = lesser(least, room);
        // Standing beside a car that stands costs nothing, so it is no reason to squeeze past.
        bool waiting = askew > 0 && candidate->motion[k].speed < WAITING_SPEED;
        crowding += waiting ? 0 : greater(ROOMY - greater(room, -ROOMY), 0) * trust;
        trust *= TRUST_KEPT;
        if (room < 0 && severity == 0) {
            // A later collision is less certain, and leaves more time to find a way out.
            double impact = square(candidate->motion[k].speed - its_speed);
            severity = (1 - 0.5 * k / STEPS) * (HARM_CONTACT + HARM_PER_SPEED_SQUARED * impact);
        }
    }
    if (least < 0) {
        double certainty = mix(GRAZE_CERTAINTY, 1, ramp(-least, 0, CERTAIN_OVERLAP));
        tally->result.contact |= other->likely;
        blame(tally, "would hit", other->id,
              other->weight * (severity * certainty + HARM_CROWDING * crowding));
    } else if (least < NEAR_MISS) {
        blame(tally, "too near", other->id, other->weight * HARM_NEAR * (2 - least / NEAR_MISS));
    }
    return least;
}

// A car that has braked, or is braking, may go straight back to its cruising speed.
static double gap_wanted_in_front(const Settings *settings, const Obstacle *other, double speed,
                                  int k) {
    double time = k * STEP;
    double gain = clamp(other->cruise - other->speed[0], 0, RECOVERY_ACCEL * time);
    double feared_s =
        other->s[0] + (other->speed[0] + gain) * time - square(gain) / (2 * RECOVERY_ACCEL);
    return gap_to_merge_ahead(settings, speed, greater(other->speed[0] + gain, other->speed[k])) +
           greater(feared_s - other->s[k], 0);
}

// A touch of its brakes is no promise that a car will drop back.
static double unbraked_s(const Obstacle *other, int k) {
    return greater(other->s[k], other->s[0] + other->speed[0] * (float)k * STEP);
}

// A change that is called off swings on for a while, which must not be into the side of a car.
// Whatever calls it off may also keep us from speeding up.
static bool may_be_alongside(const Candidate *candidate, const Meeting *meeting,
                             const Settings *settings) {
    const Obstacle *other = meeting->obstacle;
    const Motion *start = &candidate->motion[0];
    double time = SWING_STEPS * STEP;
    double speed = greater(start->speed + lesser(start->accel, 0) * time / 3, 0);
    for (int k = 1; k <= 2 * CLEAR_STEPS; k++) {
        speed = lesser(speed, candidate->motion[k].speed);
    }
    if (meeting->ahead) {
        return fabs(other->s[CLEAR_STEPS] - candidate->s[CLEAR_STEPS]) < settings->car_length;
    }
    return candidate->s[CLEAR_STEPS] - unbraked_s(other, CLEAR_STEPS) <
               settings->car_length + TAIL_ROOM ||
           speed * time - unbraked_s(other, SWING_STEPS) < settings->car_length + TAIL_ROOM_LATER;
}

static bool is_in_both_lanes(const Candidate *candidate, const Meeting *meeting,
                             const Settings *settings) {
    double centre = lane_centre(settings, lane_at(settings, candidate->motion[0].d));
    bool overhangs = fabs(meeting->obstacle->d[0] - centre) <
                     (settings->lane_width + settings->car_width) / 2 - OVER_THE_LINE;
    return !meeting->parts && (meeting->step == 0 || (meeting->ahead && overhangs));
}

static void check_gap(Tally *tally, const Candidate *candidate, const Meeting *meeting,
                      const Settings *settings) {
    // Behaviour judges the same gaps more roughly, and should not be refused over rounding.
    const double leniency = 0.85;
    const Obstacle *other = meeting->obstacle;
    int k = meeting->step + MERGE_STEPS / 2 < STEPS ? meeting->step + MERGE_STEPS / 2 : STEPS;
    double speed = candidate->motion[k].speed;
    double gap = (other->s[k] - candidate->s[k]) * (meeting->ahead ? 1 : -1) - settings->car_length;
    double wanted = meeting->ahead ? gap_to_merge_behind(speed, other->speed[k])
                                   : gap_wanted_in_front(settings, other, speed, k);
    // One that is ahead of us in both lanes is no reason to change, and may stop across the line.
    wanted *= is_in_both_lanes(candidate, meeting, settings) ? 2 : 1;
    if (gap < leniency * wanted || may_be_alongside(candidate, meeting, settings)) {
        blame(tally, meeting->ahead ? "no gap behind" : "no gap in front of", other->id, HARM_GAP);
    }
}

static const Meeting *meeting_with(const Candidate *candidate, const Obstacle *other) {
    for (int i = 0; i < candidate->meeting_count; i++) {
        if (candidate->meetings[i].obstacle == other) {
            return &candidate->meetings[i];
        }
    }
    return NULL;
}

// The step from which a car behind can be expected to brake for us. One that we are only partly
// in front of may not see us at all.
static int yields_from(const Candidate *candidate, const Obstacle *other,
                       const Settings *settings) {
    int k = 0;
    while (k < STEPS && fabs(other->d[k] - candidate->motion[k].d) > settings->car_width / 2) {
        k++;
    }
    return k + NOTICE_STEPS;
}

// Keeping off our tail is the business of a car that is already there, or that moves there.
static bool must_keep_off_us(const Candidate *candidate, const Obstacle *other,
                             const World *world) {
    const Settings *settings = &world->settings;
    int lane = candidate->aim.lane;
    double d = candidate->motion[0].d;
    bool joins_us = lane_at(settings, d) == lane && lane_at(settings, other->d[0]) != lane;
    return other->s[0] < -settings->car_length &&
           (joins_us || world_in_lane(world, d, lane) ||
            yields_from(candidate, other, settings) == NOTICE_STEPS);
}

// While we crawl in our lane, no steering gets us away from a car that comes up from behind. It
// would only swing one end of us towards it.
static bool comes_up_on_us(const Candidate *candidate, const Obstacle *other, const World *world) {
    const Motion *start = &candidate->motion[0];
    return start->speed < STEER_CRAWL_SPEED && other->s[0] < 0 &&
           world_in_lane(world, start->d, candidate->aim.lane);
}

static void check_obstacle(Tally *tally, const Candidate *candidate, const Obstacle *other,
                           const Obstacles *obstacles, bool choosing) {
    const Settings *settings = &obstacles->world->settings;
    const Meeting *meeting = meeting_with(candidate, other);
    bool behind = meeting && !meeting->ahead;
    if (!other->likely && (!choosing || !behind)) {
        return;
    }
    if (comes_up_on_us(candidate, other, obstacles->world)) {
        return;
    }
    int from = behind ? yields_from(candidate, other, settings) : STEPS;
    // We get out of its way if that is safe, but it is no reason to risk anything else.
    if (behind && must_keep_off_us(candidate, other, obstacles->world)) {
        Tally own = {0};
        check_boxes(&own, candidate, other, settings, 0, FULL_BRAKE);
        if (own.result.contact && candidate->motion[0].speed > obstacles->world->cruise / 2) {
            blame(tally, "would be hit by", other->id, HARM_FROM_BEHIND);
        }
        return;
    }
    double least = check_boxes(tally, candidate, other, settings, from,
                               choosing && other->likely ? WILLING_BRAKE : FORCED_BRAKE);
    // A car that is leaving the lane is still in it.
    bool in_lane =
        meeting && (!meeting->parts || lane_at(settings, other->d[0]) == candidate->aim.lane);
    if (choosing && in_lane && (meeting->step > 0 || meeting->ahead) && other->likely) {
        check_gap(tally, candidate, meeting, settings);
        if (least < lesser((settings->lane_width - settings->car_width) / 2, WANDERING)) {
            blame(tally, "too near", other->id, HARM_GAP);
        }
    }
}

// Steering would take its share of the jerk, even if the change were called off. We may need it
// all when a close leader has only just begun to brake, since we cannot yet tell how hard.
static bool must_brake_first(const Candidate *candidate) {
    const double close_time = 1.2;
    const double first_loss = 2.5; // of speed
    for (int i = 0; i < candidate->meeting_count; i++) {
        const Meeting *meeting = &candidate->meetings[i];
        const Obstacle *other = meeting->obstacle;
        if (meeting->step == 0 && meeting->ahead &&
            other->s[0] < close_time * candidate->motion[0].speed &&
            obstacle_brake(other, 0) > PLAIN_BRAKE &&
            other->cruise - other->speed[0] < first_loss) {
            return true;
        }
    }
    return candidate->brakes_at_once;
}

Assessment assess(const Candidate *candidate, const Obstacles *obstacles, bool choosing) {
    Tally tally = {.result = {.car = -1}};
    check_limits(&tally, candidate);
    if (choosing && must_brake_first(candidate)) {
        blame(&tally, "must brake first", -1, HARM_GAP);
    }
    check_lanes(&tally, candidate, obstacles, choosing);
    for (int i = 0; i < obstacles->count; i++) {
        check_obstacle(&tally, candidate, &obstacles->at[i], obstacles, choosing);
    }
    return tally.result;
}
