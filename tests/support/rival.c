#include "rival.h"

#include "traffic_rules.h"

// See `their_notice`.
static const double NOTICE_DOUBT = 0.1;
// A smaller gap than this is no room, even at rest.
static const double SPARE_GAP = 0.3;
// It goes on trying for this long after we have stopped.
static const double AFTERWARDS = 6;
// For a box that is found on a line; see find_lanes.
static const double ON_THE_LINE = 0.1;
static const double DRIFTING = 0.1;

// On a bend a box's corners stand out of its line on one side, and its middle on the other.
static Extent extent_of(const Film *film, const Footprint *box, Frenet place) {
    const Road *road = film->world->road;
    double middle = place.d - film->chord_share * road_shape(road, place.s).chord_d;
    Extent extent = {middle - box->outline.side, middle + box->outline.side, place.s, place.s};
    for (int corner = 0; corner < CORNERS; corner++) {
        Point at = footprint_corner(box, corner);
        double ahead = (at.x - box->at.x) * box->facing.x + (at.y - box->at.y) * box->facing.y;
        Frenet its = road_locate_near(road, at, place.s + ahead);
        double d = its.d - film->chord_share * road_shape(road, its.s).chord_d;
        extent = (Extent){lesser(extent.left, d), greater(extent.right, d),
                          lesser(extent.rear, its.s), greater(extent.front, its.s)};
    }
    return extent;
}

static unsigned lanes_under(const Settings *settings, Extent extent) {
    return (2U << lane_at(settings, extent.right)) - (1U << lane_at(settings, extent.left));
}

void film_trace(Film *film, const ShieldScene *scene, const Trace *trace, double chord_share) {
    const Settings *settings = &scene->world->settings;
    const Road *road = scene->world->road;
    film->world = scene->world;
    film->chord_share = chord_share;
    film->count = trace->count - scene->now;
    Glimpse ours = {.place = road_locate(road, (Point){trace->x[0], trace->y[0]})};
    ours.box.facing = road_direction(road, ours.place.s);
    ours.box.outline =
        (Outline){settings->car_length / 2, settings->car_length / 2, settings->car_width / 2};
    double since[MAX_LANES] = {0};
    for (int i = 0; i < trace->count; i++) {
        int next = i + 1 < trace->count ? i + 1 : i;
        Point step = {trace->x[next] - trace->x[i], trace->y[next] - trace->y[i]};
        double length = hypot(step.x, step.y);
        ours.box.at = (Point){trace->x[i], trace->y[i]};
        ours.box.facing =
            length > 1e-5 ? (Point){step.x / length, step.y / length} : ours.box.facing;
        ours.place = road_locate_near(road, ours.box.at, ours.place.s);
        Point along = road_direction(road, ours.place.s);
        ours.speed = length / TICK * (along.x * ours.box.facing.x + along.y * ours.box.facing.y);
        ours.extent = extent_of(film, &ours.box, ours.place);
        unsigned lanes = lanes_under(settings, ours.extent);
        ours.seen = 0;
        for (int lane = 0; lane < settings->lanes; lane++) {
            since[lane] = !(lanes >> lane & 1) ? -TICK : i == 0 ? INFINITY : since[lane] + TICK;
            bool seen = since[lane] >= scene->world->tuning.their_notice - NOTICE_DOUBT;
            ours.seen |= (unsigned)seen << lane;
        }
        film->at[i > scene->now ? i - scene->now : 0] = ours;
    }
}

typedef struct {
    const Film *film;
    Tactic tactic;
    Footprint box;
    Frenet place;
    Extent extent;
    double speed;
    int left_lane, right_lane; // that it has the right to be in
    bool has_cut;
} Rival;

// Its box slides sideways without turning, as those of the hunt do. Returns the metres in a unit
// of s.
static double settle(Rival *rival) {
    const double near = 0.01;
    const Road *road = rival->film->world->road;
    Point at = road_point(road, rival->place);
    Point on = road_point(road, (Frenet){rival->place.s + near, rival->place.d});
    double length = point_distance(at, on);
    rival->box.at = at;
    rival->box.facing = (Point){(on.x - at.x) / length, (on.y - at.y) / length};
    return length / near;
}

// Bumper to bumper, along this line; negative while they are level.
static double gap_to(const Rival *rival, const Glimpse *ours, double d) {
    const Road *road = rival->film->world->road;
    bool leads = rival->place.s > ours->place.s;
    double from = leads ? ours->extent.front : rival->extent.front;
    double to = leads ? rival->extent.rear : ours->extent.rear;
    return copysign(
        point_distance(road_point(road, (Frenet){from, d}), road_point(road, (Frenet){to, d})),
        to - from);
}

// The most by which a gap closes if both brake: at the end, or on the way if the follower brakes
// the harder.
static double closing(double speed, double brake, double leader_speed, double leader_brake) {
    double at_end = square(speed) / (2 * brake) - square(leader_speed) / (2 * leader_brake);
    bool on_the_way = speed > leader_speed && speed / brake < leader_speed / leader_brake;
    return on_the_way ? square(speed - leader_speed) / (2 * (brake - leader_brake))
                      : greater(at_end, 0);
}

// Whether it could still stop behind us after one more tick of speeding up.
static bool has_way_to_stop(const Rival *rival, const Glimpse *ours) {
    const Tuning *tuning = &rival->film->world->tuning;
    double speed = rival->speed + tuning->their_accel * TICK;
    // Its nose swings as it moves across a bend, and our tail as we turn.
    const Outline *our = &ours->box.outline;
    double swing = 0.1 * rival->box.outline.front + hypot(our->back, our->side) - our->back;
    // It must not lose its way to stop by moving to the inside of a bend.
    const Settings *settings = &rival->film->world->settings;
    double gap =
        lesser(gap_to(rival, ours, 0), gap_to(rival, ours, settings->lanes * settings->lane_width));
    return gap > SPARE_GAP + swing + speed * TICK +
                     closing(speed, tuning->full_brake, ours->speed, RULE_OUR_BRAKE);
}

static bool may_cross(const Rival *rival, const Glimpse *ours) {
    const Tuning *tuning = &rival->film->world->tuning;
    bool leads = rival->place.s > ours->place.s;
    double behind = leads ? ours->speed : rival->speed;
    double ahead = leads ? rival->speed : ours->speed;
    double spare = gap_to(rival, ours, leads ? ours->place.d : rival->place.d) -
                   greater(behind * tuning->crossing_reaction +
                               (square(behind) - square(ahead)) / (2 * tuning->full_brake),
                           leads ? tuning->crossing_gap : SPARE_GAP);
    if (!leads) {
        return spare > 0 && has_way_to_stop(rival, ours);
    }
    const double only_just = 0.3 + 2 * TICK * behind;
    return spare > 0 && (rival->tactic.cut == CUT_SOONEST ||
                         (rival->tactic.cut == CUT_LATEST && spare < only_just));
}

static double wanted_step(const Rival *rival, const Glimpse *ours, double time) {
    const Film *film = rival->film;
    const Glimpse *target = rival->tactic.at_our_stop ? &film->at[film->count - 1] : ours;
    return time < rival->tactic.steer_time ? rival->tactic.first_way
                                           : target->place.d - rival->place.d;
}

// The furthest that one side of its box may be in this tick, counted outwards. `was` is where that
// side was, and `wanted` where it would go.
static double furthest(Rival *rival, const Glimpse *ours, int way, double was, double wanted) {
    const Settings *settings = &rival->film->world->settings;
    int *own = way < 0 ? &rival->left_lane : &rival->right_lane;
    int lane = *own + way;
    double line = way * (*own + (way > 0)) * settings->lane_width;
    double by_speed = was + settings->tuning.their_sideways * TICK;
    if (lane < 0 || lane >= settings->lanes || lesser(wanted, by_speed) <= greater(line, was)) {
        return lesser(by_speed, greater(line, was));
    }
    bool sees_us = ours->seen >> lane & 1;
    if (sees_us && !may_cross(rival, ours)) {
        return greater(line, was);
    }
    *own = lane;
    rival->has_cut |= sees_us;
    return by_speed;
}

// No part of its box moves sideways too fast, or over a line that it may not cross. Returns false
// if a bend leaves it no way to keep to that.
static bool steer(Rival *rival, const Glimpse *ours, double step) {
    const Settings *settings = &rival->film->world->settings;
    Extent was = rival->extent;
    Extent *now = &rival->extent;
    *now = extent_of(rival->film, &rival->box, rival->place);
    double least = -furthest(rival, ours, -1, -was.left, -now->left - step) - now->left;
    double most = furthest(rival, ours, 1, was.right, now->right + step) - now->right;
    step = clamp(step, least, most);
    rival->place.d += step;
    now->left += step;
    now->right += step;
    const double hair = 1e-9;
    rival->left_lane = (int)greater(rival->left_lane, lane_at(settings, now->left + hair));
    rival->right_lane = (int)lesser(rival->right_lane, lane_at(settings, now->right - hair));
    return least <= most + hair;
}

// Returns the distance that it drives.
static double work_pedals(Rival *rival, const Glimpse *ours, double time) {
    const Tuning *tuning = &rival->film->world->tuning;
    const Tactic *tactic = &rival->tactic;
    double pedal = time < tactic->pedal_time ? tactic->pedal : tactic->later_pedal;
    unsigned lanes = lanes_under(&rival->film->world->settings, rival->extent);
    bool follows = rival->place.s < ours->place.s && (lanes & ours->seen);
    if ((follows && !has_way_to_stop(rival, ours)) ||
        (rival->has_cut && tactic->brakes_after_cut)) {
        pedal = -1;
    }
    double accel = pedal * (pedal < 0 ? tuning->full_brake : tuning->their_accel);
    double moving = accel < 0 ? lesser(TICK, rival->speed / -accel) : TICK;
    double distance = moving * (rival->speed + accel * moving / 2);
    rival->speed = greater(rival->speed + accel * moving, 0);
    return distance;
}

// A box that is found on a line has crossed it if it is over by the chords and by the smooth road
// too, and is either moving on or well over. Otherwise it needs the room of the rule to go further.
static void find_lanes(Rival *rival, double d_rate) {
    const World *world = rival->film->world;
    double d = rival->place.d;
    double judged_d = road_judged_d(world->road, rival->place);
    double side = rival->box.outline.side;
    double left = greater(d, judged_d) - side + (d_rate < -DRIFTING ? 0 : ON_THE_LINE);
    double right = lesser(d, judged_d) + side - (d_rate > DRIFTING ? 0 : ON_THE_LINE);
    rival->left_lane = lane_at(&world->settings, lesser(left, d));
    rival->right_lane = lane_at(&world->settings, greater(right, d));
}

static const Glimpse *glimpse_at(const Film *film, int tick) {
    return &film->at[clamp_int(tick, 0, film->count - 1)];
}

double rival_contact(const Film *film, OtherCar other, Tactic tactic) {
    Rival rival = {film, tactic, .place = {film->at[0].place.s + other.ahead, other.d},
                   .speed = other.speed};
    rival.box.outline = (Outline){other.length / 2, other.length / 2, other.width / 2};
    find_lanes(&rival, other.d_rate);
    double scale = settle(&rival);
    rival.extent = extent_of(film, &rival.box, rival.place);
    int ticks = film->count + (int)(AFTERWARDS / TICK);
    for (int tick = 0; tick < ticks; tick++) {
        const Glimpse *ours = glimpse_at(film, tick);
        double reach = footprint_reach(&rival.box) + footprint_reach(&ours->box);
        if (point_distance(rival.box.at, ours->box.at) < reach &&
            footprints_touch(&rival.box, &ours->box)) {
            return tick * TICK;
        }
        if (rival.extent.rear > film->at[film->count - 1].extent.front + 1) {
            break; // it is past our stop, and cannot reverse
        }
        rival.place.s += work_pedals(&rival, ours, tick * TICK) / scale;
        settle(&rival);
        if (!steer(&rival, glimpse_at(film, tick + 1), wanted_step(&rival, ours, tick * TICK))) {
            break;
        }
        scale = settle(&rival);
    }
    return INFINITY;
}
