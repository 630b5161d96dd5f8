#include "reach.h"

#include "tracks.h"

// The longest that either may carry on before it brakes, and the mildest that we then brake.
static const double LONGEST_DELAY = 4;
static const double MILDEST_BRAKE = 4;
static const double ALONG_STEP = 20;
// Udacity's box is not centred on its position, so each end is taken to be this much longer.
static const double END_DOUBT = 1.07;
static const double DRIFTING = 0.1;
// A metre of overlap at the side is as bad as this many along the road.
static const double SIDE_WEIGHT = 10;
// One that is trusted only to keep its course drifts on for this long.
static const double DRIFT_TIME = 0.5;
// By this much, a frame or a pose may come after our box has touched a lane.
static const double LATE_NOTICE = 0.2;
// On a bend, a vehicle's corners stand out over the line that it keeps to. With more than this, it
// has plainly crossed that line.
static const double MOST_OVERHANG = 0.5;
static const double POSE_TIME = FAIL_SAFE_TICKS * TICK;
static const double FOR_EVER = 100;

static Along along_to(const World *world, double from, double to) {
    double distance = road_ahead(world->road, from, to);
    int steps = (int)(fabs(distance) / ALONG_STEP) + 1;
    Along along = {0};
    for (int i = 0; i < steps; i++) {
        Shape halfway = road_shape(world->road, from + (i + 0.5) * distance / steps);
        along = along_advance(along, &halfway, distance / steps);
    }
    return along;
}

static Interval hull(Interval a, Interval b) {
    return (Interval){lesser(a.low, b.low), greater(a.high, b.high)};
}

static Interval shifted(Interval interval, double by) {
    return (Interval){interval.low + by, interval.high + by};
}

// On a bend its ends stand out of its line, by however the road bends over its whole length.
static void measure_sides(const Road *road, Size size, Other *other) {
    Point centre = road_point(road, (Frenet){other->s, other->d});
    Point along = road_direction(road, other->s);
    other->smooth = other->judged = (Interval){INFINITY, -INFINITY};
    for (int end = -1; end <= 1; end++) {
        double way = end * size.length / 2;
        Point at = {centre.x + way * along.x, centre.y + way * along.y};
        Frenet place =
            end ? road_locate_near(road, at, other->s + way) : (Frenet){other->s, other->d};
        Interval sides = {place.d - size.width / 2, place.d + size.width / 2};
        other->smooth = hull(other->smooth, sides);
        Shape shape = road_shape(road, place.s);
        other->judged = hull(other->judged, shifted(sides, -shape.chord_d));
        other->end_turn = greater(other->end_turn, fabs(shape.curvature) * size.length / 2);
    }
}

// Beyond this, neither can reach the other before both have stopped.
static double range_for(const World *world, const Estimate *track) {
    const Tuning *tuning = &world->tuning;
    double ours = world->settings.speed_limit;
    double its = fabsf(track->speed) + tuning->their_accel * LONGEST_DELAY;
    return LONGEST_VEHICLE +
           greater(ours * (LONGEST_DELAY + ours / (2 * lesser(tuning->our_brake, MILDEST_BRAKE))),
                   its * (LONGEST_DELAY + its / (2 * tuning->full_brake)));
}

// Traffic follows the chords, the smooth road or a line between, so a box is over a line only if
// it is so against both.
static void find_lanes(const World *world, const Estimate *track, Other *other) {
    double chord_d = road_shape(world->road, track->s).chord_d;
    double half = other->half_width - track->d_doubt;
    double left =
        track->d + greater(-chord_d, 0) - half + (track->d_rate < -DRIFTING ? 0 : ON_THE_LINE);
    double right =
        track->d - greater(chord_d, 0) + half - (track->d_rate > DRIFTING ? 0 : ON_THE_LINE);
    other->left_lane = lane_at(&world->settings, lesser(left, track->d));
    other->right_lane = lane_at(&world->settings, greater(right, track->d));
}

bool other_measure(const World *world, const Telemetry *telemetry, const Estimate *track,
                   Other *other) {
    const Tuning *tuning = &world->tuning;
    if (fabs(road_ahead(world->road, telemetry->s, track->s)) > range_for(world, track)) {
        return false;
    }
    Size size = size_or_usual(world, track->length, track->width);
    Along along = along_to(world, telemetry->s, track->s);
    *other = (Other){
        .id = track->id,
        .s = track->s,
        .d = track->d,
        .ahead = along.base + track->d * along.turn,
        .turn = along.turn,
        .speed = track->speed,
        .d_rate = track->d_rate,
        .half_length = size.length / 2 + (END_DOUBT - 1) * world->settings.car_length / 2 +
                       tuning->doubt_margin * track->s_doubt,
        .half_width = size.width / 2,
        .crosses = moves_across(tuning, track->follows_road, track->speed, track->d_rate),
        .accel = track->accel,
        .blind = lesser(track->unseen, tuning->sensor_delay + tuning->blind_time),
        .speed_doubt = tuning->doubt_margin * track->speed_doubt,
        .s_doubt = tuning->doubt_margin * track->s_doubt,
        .d_doubt = tuning->doubt_margin * track->d_doubt,
    };
    find_lanes(world, track, other);
    measure_sides(world->road, size, other);
    return true;
}

// What it could do is worked out from when it was last seen, less the way that the tracker has
// carried it since.
static double speed_then(const Other *other) {
    return other->speed - other->accel * other->blind;
}

static double carried(const Other *other) {
    return (speed_then(other) + other->speed) / 2 * other->blind;
}

double other_least_advance(const Other *other, const Tuning *tuning, double time) {
    double slowest = greater(speed_then(other) - other->speed_doubt, lesser(other->speed, 0));
    return safety_advance(tuning, slowest, 0, time + other->blind) - carried(other);
}

// If it speeds up until `reaction`.
static double most_advance(const Other *other, const Tuning *tuning, double reaction, double time) {
    return safety_advance(tuning, speed_then(other) + other->speed_doubt, reaction + other->blind,
                          time + other->blind) -
           carried(other);
}

// How far it may be to either side of where it is taken to be, by this time.
static double most_aside(const Other *other, const Tuning *tuning, double time) {
    return other->d_doubt + tuning->their_sideways * (time + other->blind);
}

bool other_is_in_line(const Other *other, const World *world, const EgoPose *ours) {
    return fabs(other->d - ours->d) <
           other->half_width + ego_half_width(&world->settings, ours->slope);
}

// When others will have seen us in a lane, or else we will have done with it. In a lane that it
// only grazes, our box may be hit but is never seen.
static double time_seen(const Footing *footing, int lane, int ticks, bool may_touch) {
    const Sweep *sweep = footing->sweep;
    double notice = footing->world->tuning.their_notice - (sweep->verified ? LATE_NOTICE : 0);
    double grazes = sweep->verified ? TOUCH / 3 : -TOUCH / 2;
    double enters = sweep->verified ? TOUCH / 3 : TOUCH;
    bool is_in = ticks >= 0;
    bool was_in = is_in;
    double seen = is_in ? notice - ticks * TICK : INFINITY;
    for (int k = 1; may_touch && k < sweep->count; k++) {
        double depth = ego_depth(&footing->world->settings, &sweep->at[k], lane);
        if (depth > enters && !is_in) {
            seen = sweep->at[k].time + notice;
        } else if (depth > grazes && !was_in) {
            seen = k + 1 < sweep->count ? sweep->at[k].time + notice : FOR_EVER;
        }
        is_in = depth > enters;
        was_in |= is_in;
    }
    return seen;
}

// Each pose stands for all the time until the next.
static double time_after(const Sweep *sweep, int k) {
    return k + 1 < sweep->count ? sweep->at[k + 1].time : sweep->at[k].time + POSE_TIME;
}

static double metres_at(const EgoPose *pose, double d) {
    return pose->along.base + d * pose->along.turn;
}

// Rolling on at a walk does not count: the next frame can still give that up, and stop at once.
static double lateness_at(const Footing *footing, const EgoPose *pose) {
    const EgoPose *end = &footing->sweep->at[footing->sweep->count - 1];
    if (pose->time < footing->sweep->rolls_until && pose->speed < ROLLING_SPEED) {
        return 0;
    }
    // For the step between poses and the lags of our sensors and brakes, for its braking on another
    // line of a bend than ours, and for the swing of our nose.
    double doubt =
        pose->speed * (POSE_TIME + reaction_lag(footing->world)) +
        footing->world->settings.lane_width * fabs(end->along.turn - pose->along.turn) +
        footing->world->settings.car_width / 2 * greater(fabs(end->slope) - fabs(pose->slope), 0);
    return metres_at(end, end->d) - metres_at(pose, end->d) + doubt - footing->sweep->rolled -
           crossing_room(&footing->world->tuning, pose->speed);
}

void footing_init(Footing *footing, const World *world, const Sweep *sweep, const int *lane_ticks) {
    const Settings *settings = &world->settings;
    footing->world = world;
    footing->sweep = sweep;
    footing->leftmost = INFINITY;
    footing->rightmost = footing->latest = -INFINITY;
    Interval before = {INFINITY, -INFINITY};
    double fastest = 0;
    for (int k = 0; k < sweep->count; k++) {
        const EgoPose *pose = &sweep->at[k];
        double wobble = (pose->speed < ROLLING_SPEED) * GRID_SLANT * settings->car_length / 2;
        double half = ego_half_width(settings, pose->slope) + pose->overhang +
                      (sweep->verified ? 0 : world->tuning.shield_side_gap + wobble);
        Interval own = {pose->d - half, pose->d + half};
        before = sweep->verified ? own : before;
        footing->left[k] = lesser(own.low, before.low);
        footing->right[k] = greater(own.high, before.high);
        if (k > 0 && !sweep->verified) {
            footing->left[k - 1] = lesser(footing->left[k - 1], own.low);
            footing->right[k - 1] = greater(footing->right[k - 1], own.high);
        }
        before = own;
        footing->leftmost = lesser(footing->leftmost, own.low + lesser(-pose->chord_d, 0));
        footing->rightmost = greater(footing->rightmost, own.high + greater(-pose->chord_d, 0));
        footing->late[k] = lateness_at(footing, pose);
        footing->latest = greater(footing->latest, footing->late[k]);
        fastest = greater(fastest, pose->speed);
        footing->overrun[k] = world->tuning.actuator_lag * (fastest - pose->speed);
    }
    int first = lane_at(settings, footing->leftmost);
    int last = lane_at(settings, footing->rightmost);
    for (int lane = 0; lane < settings->lanes; lane++) {
        bool may_touch = first < last && lane >= first && lane <= last;
        footing->seen_at[lane] = time_seen(footing, lane, lane_ticks[lane], may_touch);
    }
}

// It may come through a lane that it reaches at this time, behind us or once we have left. So it
// must see us in those beyond by when it gets there.
static bool bars_the_way(const Footing *footing, int lane, int way, double time) {
    const World *world = footing->world;
    for (lane += way; lane >= 0 && lane < world->settings.lanes; lane += way) {
        time += world->settings.lane_width / world->tuning.their_sideways;
        if (footing->seen_at[lane] > time && footing->seen_at[lane] < INFINITY) {
            return false;
        }
    }
    return true;
}

// The lines that it may not cross at will, since it will have seen us beyond them when it is there.
static Interval find_walls(const Footing *footing, const Other *other, double *soonest) {
    const Settings *settings = &footing->world->settings;
    const Tuning *tuning = &footing->world->tuning;
    Interval walls = {-INFINITY, INFINITY};
    Interval box = hull(other->smooth, other->judged);
    *soonest = INFINITY;
    for (int lane = 0; lane < settings->lanes; lane++) {
        bool to_the_right = lane > other->right_lane;
        double line = (lane + !to_the_right) * settings->lane_width;
        double way = to_the_right ? line - box.high : box.low - line;
        double time = greater(way - most_aside(other, tuning, 0), 0) / tuning->their_sideways;
        if ((to_the_right || lane < other->left_lane) && footing->seen_at[lane] <= time &&
            bars_the_way(footing, lane, to_the_right ? 1 : -1, time)) {
            walls.low = to_the_right ? walls.low : line;
            walls.high = to_the_right ? lesser(walls.high, line) : walls.high;
            *soonest = lesser(*soonest, time);
        }
    }
    return walls;
}

static Interval spread(Interval now, Interval walls, double way) {
    return (Interval){lesser(now.low, greater(now.low - way, walls.low)),
                      greater(now.high, lesser(now.high + way, walls.high))};
}

// All the d that its box may cover at a time. It may go by the chords or by the smooth road.
static Interval its_strip(const World *world, const Other *other, Interval walls,
                          const EgoPose *ours, double time) {
    Interval now = other->smooth;
    double drift = other->d_rate * (other->crosses ? time : lesser(time, DRIFT_TIME));
    Interval on_course = hull(now, shifted(now, drift));
    if (other->trust == TRUST_COURSE) {
        return on_course;
    }
    double way = most_aside(other, &world->tuning, time);
    double overhang = square(other->half_length) / 2 * ours->curvature;
    Interval on_bend = hull(walls, shifted(walls, clamp(overhang, -MOST_OVERHANG, MOST_OVERHANG)));
    Interval strip =
        hull(spread(now, on_bend, way), shifted(spread(other->judged, walls, way), ours->chord_d));
    return other->crosses ? hull(strip, on_course) : strip;
}

// How far behind and ahead of our centre is the part of our box that lies within the strip.
static Interval our_part_in(const Settings *settings, const EgoPose *pose, Interval strip) {
    double cosine = sqrt(1 - square(pose->slope));
    double length = END_DOUBT * settings->car_length / 2;
    double width = settings->car_width / 2;
    Point corners[4]; // along the road, and across
    for (int i = 0; i < 4; i++) {
        double ahead = i < 2 ? length : -length;
        double right = i == 1 || i == 2 ? width : -width;
        corners[i] = (Point){ahead * cosine - right * pose->slope,
                             pose->d + ahead * pose->slope + right * cosine};
    }
    Interval part = {INFINITY, -INFINITY};
    for (int i = 0; i < 4; i++) {
        Point from = corners[i];
        Point to = corners[(i + 1) % 4];
        if (greater(from.y, to.y) < strip.low || lesser(from.y, to.y) > strip.high) {
            continue;
        }
        for (int end = 0; end < 2; end++) {
            double y = clamp(end ? to.y : from.y, strip.low, strip.high);
            double x = mix(from.x, to.x, from.y == to.y ? end : (y - from.y) / (to.y - from.y));
            part = (Interval){lesser(part.low, x), greater(part.high, x)};
        }
    }
    return part;
}

// A vehicle that is ahead of us has no cause to brake for us.
static double passed_at(const Footing *footing, const Other *other) {
    const Sweep *sweep = footing->sweep;
    for (const EgoPose *pose = sweep->at; pose < sweep->at + sweep->count; pose++) {
        if (metres_at(pose, other->d) - other->ahead >
            most_advance(other, &footing->world->tuning, pose->time, pose->time)) {
            return pose->time;
        }
    }
    return FOR_EVER;
}

// When it is behind us, and has seen us in every lane that it could be in. It may leave one in
// which it sees us already, and speed up in the next. If we are in none, it never brakes for us.
static double its_reaction(const Footing *footing, const Other *other, Interval walls) {
    const Settings *settings = &footing->world->settings;
    double latest = -INFINITY;
    for (int lane = 0; lane < settings->lanes; lane++) {
        double centre = lane_centre(settings, lane);
        if (centre > walls.low && centre < walls.high && footing->seen_at[lane] < INFINITY) {
            latest = greater(latest, footing->seen_at[lane]);
        }
    }
    return latest > -INFINITY ? greater(latest, passed_at(footing, other)) : FOR_EVER;
}

// Whether it has been behind us in our lane for long enough to have fallen back.
static bool follows_us(const Footing *footing, const Other *other) {
    const World *world = footing->world;
    double seen = -INFINITY;
    for (int lane = other->left_lane; lane <= other->right_lane; lane++) {
        seen = footing->seen_at[lane] < INFINITY ? greater(seen, footing->seen_at[lane]) : seen;
    }
    return -other->ahead > other->half_length + world->settings.car_length / 2 &&
           seen > -INFINITY && seen < -SETTLING_TIME &&
           other_is_in_line(other, world, footing->sweep->at);
}

// It grows with either, and is never more than the lesser of them.
static double overlap(double along, double side) {
    return along > 0 ? along * SIDE_WEIGHT * side / (along + SIDE_WEIGHT * side) : 0;
}

double reach_slack(const World *world) {
    return lesser(world->tuning.shield_gap, SIDE_WEIGHT * world->tuning.shield_side_gap) / 2;
}

// The soonest that it could be in line with us, once we have stopped.
static double arrival(const Footing *footing, const Other *other, Interval walls) {
    int last = footing->sweep->count - 1;
    const EgoPose *end = &footing->sweep->at[last];
    Interval strip = its_strip(footing->world, other, walls, end, end->time);
    double way = greater(strip.low - footing->right[last], footing->left[last] - strip.high);
    return end->time + greater(way, 0) / footing->world->tuning.their_sideways;
}

// Wherever our box and its strip overlap, it must be surely ahead of us, or surely behind.
static double order_shortfall(const Footing *footing, const Other *other, Interval walls,
                              double reaction) {
    const World *world = footing->world;
    const Tuning *tuning = &world->tuning;
    const Sweep *sweep = footing->sweep;
    double half_length = END_DOUBT * world->settings.car_length / 2;
    double diagonal = half_length + world->settings.car_width / 2;
    double of_leader = 0;
    double of_follower = 0;
    for (int k = 0; k <= sweep->count; k++) { // the last pose lasts for ever
        int i = clamp_int(k, 0, sweep->count - 1);
        const EgoPose *pose = &sweep->at[i];
        double time = k < sweep->count ? pose->time : FOR_EVER;
        Interval strip = its_strip(world, other, walls, pose, greater(time, time_after(sweep, i)));
        double side = lesser(footing->right[i] - strip.low, strip.high - footing->left[i]);
        if (side <= 0) {
            continue;
        }
        double ours = metres_at(pose, other->d) - other->ahead;
        // It gets further round a bend on the inside than on its own line, and less far outside.
        double aside = lesser(most_aside(other, tuning, time),
                              greater(world->settings.lane_width, fabs(pose->d - other->d))) +
                       other->half_width;
        double reach = other->half_length + tuning->shield_gap +
                       aside * (fabs(pose->along.turn - other->turn) + other->end_turn);
        double past_its_rear =
            ours + footing->overrun[i] + reach -
            other_least_advance(other, tuning,
                                k < sweep->count ? time : arrival(footing, other, walls));
        double short_of_its_front = most_advance(other, tuning, reaction, time) + reach - ours;
        if (past_its_rear + diagonal <= 0 || short_of_its_front + diagonal <= 0) { // plainly apart
            of_leader = greater(of_leader, overlap(past_its_rear + half_length, side));
            of_follower = greater(of_follower, overlap(short_of_its_front + half_length, side));
        } else {
            double half = ego_half_width(&world->settings, pose->slope);
            Interval part =
                our_part_in(&world->settings, pose,
                            (Interval){strip.low - (footing->right[i] - pose->d - half),
                                       strip.high + (pose->d - half - footing->left[i])});
            of_leader = greater(of_leader, overlap(past_its_rear + part.high, side));
            of_follower = greater(of_follower, overlap(short_of_its_front - part.low, side));
        }
    }
    // To come out in front of one that is in our way would be to drive through it. Nor is it any
    // good to be nearly past one that is going over the road.
    bool in_our_way = other->ahead > 0 && (other_is_in_line(other, world, sweep->at) ||
                                           (other->crosses && of_follower > 0));
    return in_our_way ? of_leader : lesser(of_leader, of_follower);
}

// It may cross a wall ahead of us, if that leaves us the room of the rule. We must need no more.
static double crossing_shortfall(const Footing *footing, const Other *other, double soonest) {
    const World *world = footing->world;
    const Sweep *sweep = footing->sweep;
    const EgoPose *last = &sweep->at[sweep->count - 1];
    double reach = other->half_length + END_DOUBT * world->settings.car_length / 2;
    double end =
        greater(metres_at(last, other->d) - other->ahead,
                metres_at(last, last->d) - other->ahead - (last->d - other->d) * other->turn) +
        reach;
    // However it crosses, it cannot stop sooner than if it braked now.
    double most = end + footing->overrun[sweep->count - 1] + world->tuning.shield_gap -
                  other_least_advance(other, &world->tuning, FOR_EVER);
    double late = 0;
    for (int k = 0; k < sweep->count && late < most; k++) {
        const EgoPose *pose = &sweep->at[k];
        // The doubt is in its length, but here the worst is that it is further on.
        double front = metres_at(pose, other->d) + reach - other->ahead - 2 * other->s_doubt;
        double time = time_after(sweep, k);
        if (footing->late[k] > late && time > soonest &&
            most_advance(other, &world->tuning, time, time) > front &&
            most_advance(other, &world->tuning, time, FOR_EVER) >
                front + crossing_room(&world->tuning, pose->speed)) {
            late = footing->late[k];
        }
    }
    return clamp(most, 0, late);
}

// One that is behind us may pass in another lane, and then cross. There is time to answer that as
// it passes, unless even a full stop takes more room than it must leave us.
static bool may_pass_us(const Footing *footing, const Other *other) {
    const World *world = footing->world;
    const EgoPose *now = footing->sweep->at;
    double stop = now->speed * (stopping_lag(world) + now->speed / (2 * world->tuning.our_brake));
    return stop > crossing_room(&world->tuning, now->speed) && other->ahead < 0 &&
           world->settings.lanes > 1;
}

double reach_shortfall(const Footing *footing, const Other *other) {
    const World *world = footing->world;
    const EgoPose *end = &footing->sweep->at[footing->sweep->count - 1];
    double reach = other->half_length + world->settings.car_length + world->settings.car_width +
                   world->tuning.shield_gap;
    if (other->trust == TRUST_BRAKES ||
        other->ahead +
                lesser(other_least_advance(other, &world->tuning, 0),
                       other_least_advance(other, &world->tuning, FOR_EVER)) -
                reach >
            metres_at(end, other->d) + footing->overrun[footing->sweep->count - 1]) {
        return 0;
    }
    bool may_be_late = other->trust == TRUST_RULES && footing->latest > 0;
    double shortfall =
        may_be_late && may_pass_us(footing, other) ? crossing_shortfall(footing, other, 0) : 0;
    if (follows_us(footing, other)) {
        return shortfall;
    }
    double soonest = 0;
    Interval walls = find_walls(footing, other, &soonest);
    Interval box = hull(hull(other->smooth, other->judged), walls);
    if (other->crosses || (box.low - MOST_OVERHANG < footing->rightmost &&
                           box.high + MOST_OVERHANG > footing->leftmost)) {
        double reaction = its_reaction(footing, other, walls);
        double furthest = most_advance(other, &world->tuning, reaction, FOR_EVER);
        // Round a bend, the inside is shorter by up to this.
        double cut = world->settings.lanes * world->settings.lane_width *
                     fabs(end->along.turn - other->turn);
        bool stays_behind = other->ahead + greater(furthest, 0) + reach + cut < 0;
        shortfall =
            greater(shortfall, stays_behind ? 0 : order_shortfall(footing, other, walls, reaction));
    }
    bool may_cross = may_be_late && soonest < INFINITY;
    return may_cross ? greater(shortfall, crossing_shortfall(footing, other, soonest)) : shortfall;
}
