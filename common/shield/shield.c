#include "shield.h"

#include "tracks.h"

// A stop may steer gently or sharply, and for the lane that the car is in or the
// one that this many seconds of its drift would take it towards.
static const double SHARP_STEERING = 12;
static const double DRIFT_TIME = 1.5;
static const double STEADY_DRIFT = 0.1; // m; with less, the sharpness makes no difference
static const double SWERVING = 0.4;     // m/s^2
// A vehicle that is not in line with us, and this far from letting any stop be clear, has broken
// the rules. A smaller shortfall might be rounding, which must not loosen anything.
static const double PLAIN_BREACH = 1.5;
// In choosing among stops that are not clear, a vehicle behind counts for this much of one ahead.
static const double BEHIND_SHARE = 0.3;
// One that has done nothing to spoil the held path is not to pay for one that has.
static const double SPARED_WEIGHT = 20;
// A stop in another lane than the last path's counts for this much, or near ties would flicker.
static const double WAVERING = 1.5;
// In comparing a caller's own paths, a shortfall that needs a vehicle to change its course counts
// for this much.
static const double CHANGE_OF_COURSE = 0.05;
// A correction that moves no point further than this is none.
static const double SAME_POINT = 3e-4;
static const double STANDING = 0.1;      // m/s
static const double ROLLING_BACK = 0.01; // m
// If frames stop coming, the car is better off the longer it can carry on, and the more gently it
// then stops.
static const struct {
    int ticks;
    bool gentle;
} LONGER[LONGER_STOPS] = {{20, false}, {35, false}, {75, true}};
enum {
    COASTING_STEPS = 7, // before a correction brakes, for the sake of a vehicle behind
    MOST_DELAYS = 3,
    ROAD_DELAY_TICKS = 20,
    MOST_STOPS = 4,
    MOST_CORRECTIONS = 2 * MOST_STOPS + 1,
    VENTURE_FRAMES = 16,
    LONG_AGO = 10000
};

typedef struct {
    double of[MAX_CARS + 1]; // as in the shield's `allowed`
    const char *road_fault;
} Shortfalls;

static void count_lane_ticks(const Settings *settings, const EgoPose *now, int ticks, int *counts) {
    for (int lane = 0; lane < settings->lanes; lane++) {
        int count = counts[lane] < 0 ? 0 : clamp_int(counts[lane] + ticks, 0, LONG_AGO);
        counts[lane] = ticks < 0 ? LONG_AGO : count;
        counts[lane] = ego_touches(settings, now, lane) ? counts[lane] : -1;
    }
}

void shield_count_lane_ticks(const World *world, Telemetry *telemetry, int ticks) {
    Sweep sweep;
    sweep_begin(&sweep, world, telemetry);
    count_lane_ticks(&world->settings, sweep.at, ticks, telemetry->lane_ticks);
    telemetry->lane_count = world->settings.lanes;
}

// Whether a vehicle that is in sight is in line with this one, and between it and us.
static bool is_covered(const Shield *shield, const Other *other) {
    for (const Other *it = shield->others; it < shield->others + shield->count; it++) {
        if (it->blind < other->blind && it->ahead * (other->ahead - it->ahead) > 0 &&
            fabs(it->d - other->d) < it->half_width) {
            return true;
        }
    }
    return false;
}

static void measure_others(Shield *shield) {
    const World *world = shield->world;
    const Telemetry *telemetry = shield->telemetry;
    shield->count = 0;
    for (int i = 0; i < telemetry_estimates(telemetry); i++) {
        Estimate track;
        shield->count += telemetry_estimate(world, telemetry, i, &track) &&
                         other_measure(world, telemetry, &track, &shield->others[shield->count]);
    }
    // The worst that a hidden vehicle does shows in the one that hides it.
    for (Other *other = shield->others; other < shield->others + shield->count; other++) {
        if (other->blind > (float)world->tuning.sensor_delay && is_covered(shield, other)) {
            other->blind = (float)world->tuning.sensor_delay;
        }
    }
}

void shield_init(Shield *shield, const World *world, const Telemetry *telemetry) {
    shield->world = world;
    shield->telemetry = telemetry;
    world_layout_near(world, telemetry->s, &shield->near);
    shield->bound = telemetry_bound(telemetry);
    measure_others(shield);
    memset(shield->allowed, 0, (shield->count + 1) * sizeof(double));
    shield->unsafe = shield->weighed = shield->may_swerve = false;
    sweep_begin(&shield->committed, world, telemetry);
    memcpy(shield->lane_ticks, telemetry->lane_ticks, sizeof shield->lane_ticks);
    if (telemetry->lane_count != world->settings.lanes) {
        count_lane_ticks(&world->settings, shield->committed.at, -1, shield->lane_ticks);
    }
    sweep_add_path(&shield->committed, world, telemetry->plan.x, telemetry->plan.y,
                   telemetry->committed);
}

static void copy_sweep(Sweep *to, const Sweep *from) {
    to->count = from->count;
    to->rolled = to->rolls_until = 0;
    to->too_hard = to->too_rough = to->verified = false;
    memcpy(to->at, from->at, from->count * sizeof(EgoPose));
}

// Sweeps the first `keep` points, and gives the motion at the last. The path must have one more.
static Motion sweep_path(const Shield *shield, Points path, int keep, Sweep *sweep) {
    const Road *road = shield->world->road;
    copy_sweep(sweep, &shield->committed);
    sweep_add_path(sweep, shield->world, path.x, path.y, keep);
    const EgoPose *end = &sweep->at[sweep->count - 1];
    Point points[3];
    for (int i = 0; i < COUNT_OF(points); i++) {
        points[i] = (Point){path.x[keep - 2 + i], path.y[keep - 2 + i]};
    }
    Motion motion = motion_measure(road, points, end->s);
    Point along = road_direction(road, end->s);
    double cosine = sqrt(1 - square(end->slope));
    motion_steady(
        &motion, road,
        (Point){along.x * cosine + along.y * end->slope, along.y * cosine - along.x * end->slope});
    return motion;
}

// Not even the least harm is sought off the road, or in a lane that is closed here.
static int lane_beside(const Shield *shield, int lane, double side) {
    int next = clamp_int(lane + (side > 0 ? 1 : -1), 0, shield->world->settings.lanes - 1);
    return layout_lane_left(&shield->near, next, 0) > 0 ? next : lane;
}

// The stops that are worth trying from there, the most natural first.
static int list_stops(const Shield *shield, const Motion *motion, Stop stops[MOST_STOPS]) {
    const Settings *settings = &shield->world->settings;
    int here = lane_at(settings, motion->d);
    double offset = motion->d - lane_centre(settings, here);
    double drift = DRIFT_TIME * motion->slope * greater(motion->speed, STEER_CRAWL_SPEED);
    int next = lane_beside(shield, here, offset + drift);
    double play = settings->lane_width / 2 - LINE_MARGIN;
    bool leaving = next != here && fabs(offset + drift) > play / 2;
    bool gone = leaving && fabs(offset + drift) > settings->lane_width / 2;
    int count = 0;
    stops[count++] = (Stop){gone ? next : here, GENTLE_STEERING};
    if (fabs(offset) + fabs(drift) > STEADY_DRIFT) {
        stops[count++] = (Stop){gone ? next : here, SHARP_STEERING};
    }
    if (leaving) {
        stops[count++] = (Stop){gone ? here : next, SHARP_STEERING};
        stops[count++] = (Stop){gone ? here : next, GENTLE_STEERING};
    }
    return count;
}

// Where no stop in its own lane is clear, a path that has begun to swerve may count on the next.
static int add_swerve(const Shield *shield, const Motion *motion, Stop stops[MOST_STOPS],
                      int count) {
    double sideways = motion->curve * square(motion->speed);
    int next = lane_beside(shield, stops[0].lane, sideways);
    if (count < MOST_STOPS && fabs(sideways) > SWERVING && next != stops[0].lane) {
        stops[count++] = (Stop){next, SHARP_STEERING};
    }
    return count;
}

static void measure(const Shield *shield, const Sweep *sweep, Shortfalls *shortfalls) {
    Footing footing;
    footing_init(&footing, shield->world, sweep, shield->lane_ticks);
    for (int i = 0; i < shield->count; i++) {
        shortfalls->of[i] = reach_shortfall(&footing, &shield->others[i]);
    }
    RoadVerdict road = road_shortfall(shield->world, shield->telemetry, &shield->near, sweep);
    shortfalls->of[shield->count] = road.shortfall;
    shortfalls->road_fault = road.fault;
}

// The sweep is left as it was.
static void measure_stop(const Shield *shield, Sweep *sweep, FailSafe stop,
                         Shortfalls *shortfalls) {
    int count = sweep->count;
    sweep_add_stop(sweep, stop);
    measure(shield, sweep, shortfalls);
    sweep->count = count;
    sweep->too_hard = sweep->too_rough = false;
}

static Objection object(const Shield *shield, const Shortfalls *shortfalls) {
    Objection worst = {NO_VEHICLE};
    for (int i = 0; i <= shield->count; i++) {
        double excess = shortfalls->of[i] - shield->allowed[i];
        if (excess > worst.shortfall) {
            worst = i < shield->count ? (Objection){shield->others[i].id, "hit", excess}
                                      : (Objection){NO_VEHICLE, shortfalls->road_fault, excess};
        }
    }
    return worst;
}

// Finds a clear stop after the sweep. Failing that, gives the least objection.
static Objection find_stop(const Shield *shield, Sweep *sweep, Motion motion, bool gentle,
                           FailSafe *found) {
    Stop stops[MOST_STOPS];
    int count = list_stops(shield, &motion, stops);
    count = shield->may_swerve ? add_swerve(shield, &motion, stops, count) : count;
    Objection least = {NO_VEHICLE, "", INFINITY};
    for (int i = 0; i < count && least.fault; i++) {
        Shortfalls shortfalls;
        stops[i].gentle = gentle;
        *found = fail_safe_begin(shield->world, motion, stops[i]);
        measure_stop(shield, sweep, *found, &shortfalls);
        Objection objection = object(shield, &shortfalls);
        least = objection.shortfall < least.shortfall ? objection : least;
    }
    return least;
}

// The same after the first `keep` points.
static Objection try_stops(const Shield *shield, Points path, int keep, bool gentle,
                           Escape *escape) {
    Sweep sweep;
    escape->keep = clamp_int(keep, shield->telemetry->committed, path.count - 1);
    Motion motion = sweep_path(shield, path, escape->keep, &sweep);
    return find_stop(shield, &sweep, motion, gentle, &escape->stop);
}

// The furthest that it goes back along the road, of which the rules for others know nothing.
static double way_back(const Sweep *sweep) {
    double furthest = 0;
    double back = 0;
    for (const EgoPose *pose = sweep->at; pose < sweep->at + sweep->count; pose++) {
        furthest = greater(furthest, pose->along.base);
        back = greater(back, furthest - pose->along.base);
    }
    return back;
}

static Objection check_whole(const Shield *shield, Sweep *sweep) {
    const EgoPose *end = &sweep->at[sweep->count - 1];
    if (end->speed > STANDING) {
        FailSafe stop;
        Motion motion = {end->s, end->d, end->speed,
                         .slope = clamp(end->slope, -STEEPEST_SLOPE, STEEPEST_SLOPE)};
        return find_stop(shield, sweep, motion, false, &stop);
    }
    Shortfalls shortfalls;
    measure(shield, sweep, &shortfalls);
    return object(shield, &shortfalls);
}

static void trust_all(Shield *shield, Trust trust) {
    for (int i = 0; i < shield->count; i++) {
        shield->others[i].trust = trust;
    }
}

Objection shield_check_sweep(Shield *shield, Sweep *sweep) {
    if (way_back(sweep) > ROLLING_BACK) {
        return (Objection){NO_VEHICLE, "reverse", way_back(sweep)};
    }
    Objection objection = check_whole(shield, sweep);
    double further = road_further_astray(shield->world, shield->telemetry, &shield->near, sweep);
    if (!objection.fault && further > SAME_POINT) {
        return (Objection){NO_VEHICLE, "leave the open lanes", further};
    }
    if (objection.fault) {
        trust_all(shield, TRUST_COURSE);
        objection.shortfall =
            mix(check_whole(shield, sweep).shortfall, objection.shortfall, CHANGE_OF_COURSE);
        trust_all(shield, TRUST_RULES);
    }
    return objection;
}

static bool is_behind(const Shield *shield, int id) {
    for (int i = 0; i < shield->count; i++) {
        if (shield->others[i].id == id) {
            return shield->others[i].ahead < 0;
        }
    }
    return false;
}

// The ticks for which it might help to carry on before the stop. A vehicle behind may need what it
// lacks. And a stop slows the steering, so it may be lawful only once the path is off a line.
static int delay_for(const Shield *shield, Objection objection) {
    double speed = greater(shield->telemetry->start.speed, 1);
    if (objection.fault && is_behind(shield, objection.vehicle)) {
        return (int)lesser(objection.shortfall / speed / TICK + FAIL_SAFE_TICKS, MAX_PATH);
    }
    return objection.fault && objection.vehicle == NO_VEHICLE ? ROAD_DELAY_TICKS : 0;
}

static Objection try_path(const Shield *shield, Points path, Escape *escape) {
    int keep = shield->bound;
    Objection first = try_stops(shield, path, keep, false, escape);
    Objection last = first;
    for (int tries = 0; tries < MOST_DELAYS && keep < path.count - 1; tries++) {
        int delay = delay_for(shield, last);
        if (delay == 0) {
            break;
        }
        keep += delay;
        last = try_stops(shield, path, keep, false, escape);
    }
    return last.fault ? first : last;
}

// The stops that begin where the committed points end.
static int list_corrections(const Shield *shield, FailSafe corrections[MOST_CORRECTIONS]) {
    const Telemetry *telemetry = shield->telemetry;
    Stop stops[MOST_STOPS];
    int count = list_stops(shield, &telemetry->start, stops);
    for (int i = 0; i < 2 * count; i++) {
        Stop stop = stops[i % count];
        stop.coasting = i < count ? 0 : COASTING_STEPS;
        corrections[i] = fail_safe_begin(shield->world, telemetry->start, stop);
    }
    stops[0].at_once = true;
    corrections[2 * count] = fail_safe_begin(shield->world, telemetry->start, stops[0]);
    return 2 * count + 1;
}

static double weight_of(const Other *other) {
    return (other->ahead < 0 ? BEHIND_SHARE : 1) * (other->spared ? SPARED_WEIGHT : 1);
}

static double harm_of(const Shield *shield, const Shortfalls *shortfalls) {
    double harm = shortfalls->of[shield->count];
    for (int i = 0; i < shield->count; i++) {
        harm += shortfalls->of[i] * weight_of(&shield->others[i]);
    }
    return harm;
}

static double reluctance(const Shield *shield, const FailSafe *stop, const Shortfalls *shortfalls) {
    bool wavers = stop->stop.lane != shield->telemetry->plan.lane;
    return harm_of(shield, shortfalls) * (wavers ? WAVERING : 1);
}

// The one of those that falls least short.
static FailSafe find_best(Shield *shield, Shortfalls *least) {
    FailSafe corrections[MOST_CORRECTIONS];
    int count = list_corrections(shield, corrections);
    FailSafe *best = corrections;
    measure_stop(shield, &shield->committed, *best, least);
    for (FailSafe *it = best + 1; it < corrections + count && harm_of(shield, least) > 0; it++) {
        Shortfalls shortfalls;
        measure_stop(shield, &shield->committed, *it, &shortfalls);
        if (reluctance(shield, it, &shortfalls) < reluctance(shield, best, least)) {
            best = it;
            *least = shortfalls;
        }
    }
    return *best;
}

// Returns whether it gave up any of what it assumes of a vehicle.
static bool give_up_trust(Shield *shield, const Shortfalls *least) {
    const EgoPose *now = shield->committed.at;
    bool gave_up = false;
    for (int i = 0; i < shield->count; i++) {
        Other *other = &shield->others[i];
        bool in_line = other_is_in_line(other, shield->world, now);
        bool in_our_way = in_line && other->ahead > 0;
        if (least->of[i] > (in_our_way ? shield->world->tuning.shield_gap : PLAIN_BREACH)) {
            other->trust = in_line && !in_our_way ? TRUST_BRAKES : TRUST_COURSE;
            shield->may_swerve |= in_our_way;
            gave_up = true;
        }
    }
    return gave_up;
}

// The best stop may swerve from a vehicle that it still does not clear. That is a gamble on the
// next lane, which the shield leaves to the planner: to brake in our own lane is allowed too.
static void allow_braking_in_lane(Shield *shield) {
    const Motion *start = &shield->telemetry->start;
    Stop stop = {lane_at(&shield->world->settings, start->d), SHARP_STEERING};
    if (shield->best.stop.lane == stop.lane) {
        return;
    }
    Shortfalls braking;
    measure_stop(shield, &shield->committed, fail_safe_begin(shield->world, *start, stop),
                 &braking);
    double slack = reach_slack(shield->world);
    for (int i = 0; i < shield->count; i++) {
        if (shield->allowed[i] > slack) {
            shield->allowed[i] = greater(shield->allowed[i], braking.of[i] + slack);
        }
    }
}

// Where no stop is clear, somebody has broken the rules. Then as little is given up as will let the
// best stop pass, and only for the vehicles that stand in its way.
static void weigh(Shield *shield, FailSafe best, Shortfalls *least) {
    shield->weighed = true;
    for (int i = 0; i <= shield->count; i++) {
        shield->unsafe |= least->of[i] > (i < shield->count ? reach_slack(shield->world) : 0);
    }
    shield->cause = object(shield, least);
    shield->best = give_up_trust(shield, least) ? find_best(shield, least) : best;
    memcpy(shield->allowed, least->of, (shield->count + 1) * sizeof(double));
    allow_braking_in_lane(shield);
}

Objection shield_check(Shield *shield, Points path) {
    Escape escape;
    Objection objection = try_path(shield, path, &escape);
    if (!objection.fault || shield->weighed) {
        return objection;
    }
    Shortfalls least;
    weigh(shield, find_best(shield, &least), &least);
    return shield->cause.fault ? try_path(shield, path, &escape) : objection;
}

// What served in the last frame usually serves again, so only now and then is a longer one tried.
static bool try_longer(Shield *shield, Points path, Escape *escape) {
    bool ventures = shield->telemetry->header.frame % VENTURE_FRAMES == 1;
    for (shield->longer = ventures ? LONGER_STOPS : shield->longer; shield->longer > 0;
         shield->longer--) {
        int keep = (int)greater(LONGER[shield->longer - 1].ticks, shield->bound);
        if (!try_stops(shield, path, keep, LONGER[shield->longer - 1].gentle, escape).fault) {
            return true;
        }
    }
    return false;
}

// It may be enough to steer otherwise and keep the path's pedals, or else to let go of the
// accelerator.
static FailSafe mildest_correction(Shield *shield, Points path) {
    const Telemetry *telemetry = shield->telemetry;
    Sweep sweep;
    Motion end = sweep_path(shield, path, clamp_int(shield->bound, 0, path.count - 1), &sweep);
    Stop stops[MOST_STOPS];
    int count = list_stops(shield, &telemetry->start, stops);
    const double accels[] = {end.accel, lesser(lesser(end.accel, telemetry->start.accel), 0)};
    for (int i = 0; i < COUNT_OF(accels) * count; i++) {
        Stop stop = stops[i % count];
        stop.coasting = (shield->bound - telemetry->committed - 1) / FAIL_SAFE_TICKS + 1;
        stop.coasting_accel = accels[i / count];
        FailSafe correction = fail_safe_begin(shield->world, telemetry->start, stop);
        Shortfalls shortfalls;
        measure_stop(shield, &shield->committed, correction, &shortfalls);
        if (!object(shield, &shortfalls).fault) {
            return correction;
        }
    }
    return shield->best;
}

static bool differs(const Shield *shield, Points path, FailSafe stop) {
    bool moved = path.count < shield->bound;
    for (int i = shield->telemetry->committed; i < shield->bound && !moved; i++) {
        fail_safe_advance(&stop, 1);
        Point at =
            road_point(shield->world->road, (Frenet){stop.mover.motion.s, stop.mover.motion.d});
        moved = point_distance(at, (Point){path.x[i], path.y[i]}) > SAME_POINT;
    }
    return moved;
}

// We may always brake in front of a follower. And to drop behind a vehicle that is level with us
// may be the only way out.
static bool may_be_spared(const Shield *shield, const Other *other) {
    return other_is_in_line(other, shield->world, shield->committed.at)
               ? other->ahead > 0
               : fabs(other->ahead) > other->half_length;
}

// Returns whether the held path is still clear. The vehicles that it is clear of are to be spared.
static bool review(Shield *shield, HeldPath path) {
    Points held = path.points(path.context);
    Sweep sweep;
    Shortfalls shortfalls;
    copy_sweep(&sweep, &shield->committed);
    sweep_add_path(&sweep, shield->world, held.x, held.y, held.count);
    sweep.verified = true;
    sweep.too_hard = sweep.at[sweep.count - 1].speed > STANDING;
    measure(shield, &sweep, &shortfalls);
    for (int i = 0; i < shield->count; i++) {
        Other *other = &shield->others[i];
        other->spared =
            shortfalls.of[i] < reach_slack(shield->world) && may_be_spared(shield, other);
    }
    return path.verified && shortfalls.of[shield->count] == 0 &&
           object(shield, &shortfalls).shortfall < reach_slack(shield->world);
}

static bool runs_into_spared(const Shield *shield, const Shortfalls *shortfalls) {
    for (int i = 0; i < shield->count; i++) {
        const Other *other = &shield->others[i];
        if (other->spared && other->ahead > 0 && shortfalls->of[i] > reach_slack(shield->world)) {
            return true;
        }
    }
    return false;
}

ShieldVerdict shield_filter(Shield *shield, Points path, HeldPath held) {
    ShieldVerdict verdict = {.objection = {NO_VEHICLE}};
    if (try_longer(shield, path, &verdict.escape)) {
        return verdict;
    }
    verdict.objection = try_path(shield, path, &verdict.escape);
    if (!verdict.objection.fault) {
        return verdict;
    }
    // The held path was verified, so it comes before any giving up.
    Shortfalls least;
    FailSafe best = find_best(shield, &least);
    if (held.points && harm_of(shield, &least) > 0) {
        verdict.unsafe = !review(shield, held);
        best = verdict.unsafe ? find_best(shield, &least) : best;
        if (!verdict.unsafe || runs_into_spared(shield, &least)) {
            verdict.holds = verdict.corrected = true;
            return verdict;
        }
    }
    weigh(shield, best, &least);
    if (shield->cause.fault) {
        verdict.objection = try_path(shield, path, &verdict.escape);
    }
    if (verdict.objection.fault) {
        verdict.corrected = differs(shield, path, shield->best);
        verdict.escape =
            (Escape){shield->telemetry->committed,
                     verdict.corrected ? mildest_correction(shield, path) : shield->best};
    }
    verdict.unsafe = shield->unsafe;
    verdict.objection = verdict.unsafe && !verdict.corrected ? shield->cause : verdict.objection;
    return verdict;
}

Escape shield_trust(const Shield *shield, Points path) {
    Sweep sweep;
    Stop stops[MOST_STOPS];
    Motion motion = sweep_path(shield, path, path.count - 1, &sweep);
    list_stops(shield, &motion, stops);
    stops[0].gentle = true;
    return (Escape){path.count - 1, fail_safe_begin(shield->world, motion, stops[0])};
}
