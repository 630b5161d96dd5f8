#include "target.h"

// The variances that a second adds. The first is for a road and a clock that are not quite exact.
static const double PLACE_DRIFT = 0.005;
static const double SPEED_DRIFT = 0.01;
// Steering is soon over, where braking goes on.
static const Process STEERING = {{PLACE_DRIFT, 0.05}, .jump = 4, .jumps = 0.2, .fading = 3};
// While it is missing, it gives up a move across the road or a spurt in about this time.
static const double GIVING_UP = 0.5;

// No two vehicles are within a few of these of each other, so the gate is never narrower.
static const Reading LEAST_SPREAD[AXES] = {{0.5, 0.7}, {0.3, 0.7}};
static const double GATE = 20; // chi-squared, which 1 true reading in 2,000 is outside
// The same id is only a hint: it halves the distance.
static const double SAME_ID_SHARE = 0.25;
static const double SWERVING = 2; // m/s^2
// After a longer gap a wide gate would feed on ghosts, so it is wide only for its own id.
static const double SHORT_GAP = 0.3;

// A speed within this many deviations of none is taken for none.
static const double STILL = 3;
static const double LEAST_DOUBT = 0.02; // that is more than rounding
static const double HARDEST_ACCEL = 10;
static const double STEADY_ACCEL = 0.5;
static const double HALTED = 0.5; // m/s
// A newly placed car takes a moment to settle to its own speed.
static const double SETTLING = 0.4;
static const double OLDEST = 20000;

// With exact speeds, its acceleration comes out smoothed over `accel_filter`.
static Process process_of(const World *world, int axis) {
    const double jump = 5;
    const double jumps = 0.2;
    Process pedals = {{PLACE_DRIFT, SPEED_DRIFT, SPEED_DRIFT / square(world->tuning.accel_filter)},
                      square(jump),
                      jumps};
    return axis == ALONG ? pedals : STEERING;
}

static Reading reading_of(const Target *target, const World *world, const Estimate *seen,
                          int axis) {
    return axis == ALONG
               ? (Reading){road_ahead(world->road, target->s, seen->s) * target->scale, seen->speed}
               : (Reading){seen->d, seen->d_rate};
}

// Counts its metres from where it now is.
static void recentre(Target *target, const Road *road) {
    double *place = &target->filters[ALONG].mean[PLACE];
    target->s = road_wrap(road, target->s + *place / target->scale);
    *place = 0;
}

static void find_scale(Target *target, const Road *road, double ahead) {
    Shape shape = road_shape(road, target->s + ahead);
    target->scale = shape_scale(&shape, target->filters[ACROSS].mean[PLACE]);
}

Target target_begin(const World *world, const Detection *detection, const Noise pooled[AXES]) {
    const Estimate *seen = &detection->seen;
    Target target = {*detection->car, .hits = 1, .s = seen->s, .cruise = seen->speed};
    for (int axis = 0; axis < AXES; axis++) {
        target.noise[axis] = noise_inherit(&pooled[axis]);
        target.filters[axis] = kalman_begin(reading_of(&target, world, seen, axis),
                                            noise_variance(&target.noise[axis], TICK));
    }
    find_scale(&target, world->road, 0);
    return target;
}

bool target_crosses(const Target *target, const World *world) {
    return moves_across(&world->tuning, target->follows_road, target->filters[ALONG].mean[SPEED],
                        target->filters[ACROSS].mean[SPEED]);
}

static void give_up(Target *target, const World *world, double dt) {
    double *along = target->filters[ALONG].mean;
    double *across = target->filters[ACROSS].mean;
    double kept = GIVING_UP / (GIVING_UP + dt);
    along[ACCEL] *= along[ACCEL] > 0 ? kept : 1;
    across[SPEED] *= target_crosses(target, world) ? 1 : kept;
    across[ACCEL] = 0;
}

void target_predict(Target *target, const World *world, double dt) {
    if (target->unseen > 0) {
        give_up(target, world, dt);
    }
    find_scale(target, world->road, target->filters[ALONG].mean[SPEED] * dt / 2);
    for (int axis = 0; axis < AXES; axis++) {
        Process process = process_of(world, axis);
        kalman_predict(&target->filters[axis], &process, dt);
    }
    recentre(target, world->road);
    target->age = lesser(target->age + dt, OLDEST);
    target->missed = target->unseen;
    target->unseen += dt;
}

// How far a reading may be expected to be from where the target should be.
static Reading gate_spread(const Target *target, const World *world, int axis, bool grows) {
    const Kalman *filter = &target->filters[axis];
    Reading noise = noise_variance(&target->noise[axis], TICK);
    // Whatever its driver has done since it was seen must be inside the gate.
    double hardest = axis == ALONG ? world->tuning.full_brake : SWERVING;
    double gain = square(hardest * target->unseen) / GATE;
    Reading own = {filter->covariance[PLACE][PLACE] + gain * square(target->unseen / 2),
                   filter->covariance[SPEED][SPEED] + gain};
    return (Reading){square(LEAST_SPREAD[axis].place) + noise.place + grows * own.place,
                     square(LEAST_SPREAD[axis].speed) + noise.speed + grows * own.speed};
}

double target_distance(const Target *target, const World *world, const Detection *detection) {
    bool same_id = detection->car->id == target->car.id;
    double distance = 0;
    double volume = 1;
    for (int axis = 0; axis < AXES; axis++) {
        const double *mean = target->filters[axis].mean;
        Reading seen = reading_of(target, world, &detection->seen, axis);
        Reading spread = gate_spread(target, world, axis, same_id || target->missed < SHORT_GAP);
        distance += square(seen.place - mean[PLACE]) / spread.place +
                    square(seen.speed - mean[SPEED]) / spread.speed;
        volume *= spread.place * spread.speed;
    }
    distance *= same_id ? SAME_ID_SHARE : 1;
    // A vague target is not to take the row of a sharp one.
    return distance < GATE ? distance + log(volume) : INFINITY;
}

static void learn_noise(Target *target, const World *world, const Car *car, Noise pooled[AXES]) {
    const Car *was = &target->car;
    double dt = target->unseen;
    Point excess = {car->x - was->x - dt * (car->vx + was->vx) / 2,
                    car->y - was->y - dt * (car->vy + was->vy) / 2};
    Point along = road_direction(world->road, target->s);
    const Point axes[AXES] = {along, {along.y, -along.x}};
    for (int axis = 0; axis < AXES; axis++) {
        Point unit = axes[axis];
        Step step = {dt, excess.x * unit.x + excess.y * unit.y,
                     (car->vx - was->vx) * unit.x + (car->vy - was->vy) * unit.y};
        noise_learn(&target->noise[axis], target->steps[axis], step);
        noise_learn(&pooled[axis], target->steps[axis], step);
        target->steps[axis] = step;
    }
}

// Its first readings were taken before their noise was known. No mean of them can be surer than
// this.
static void temper(Kalman *filter, Reading noise, int readings) {
    double *place = &filter->covariance[PLACE][PLACE];
    double *speed = &filter->covariance[SPEED][SPEED];
    *place = greater(*place, noise.place / readings);
    *speed = greater(*speed, noise.speed / readings);
}

static double doubt_of(const Kalman *filter, int state) {
    double variance = filter->covariance[state][state];
    return variance > square(LEAST_DOUBT) ? sqrt(variance) : 0;
}

// One that has stopped part-way across a line has not parked there, and is waited for.
static double steady_memory(const World *world, const Target *target, double speed) {
    const double patience = 3; // times as long
    Frenet place = {target->s, target->filters[ACROSS].mean[PLACE]};
    bool halted = speed < HALTED && fabs(lean_at(world, place)) >
                                        world->tuning.drift_doubtful * world->settings.lane_width;
    return world->tuning.cruise_filter * (halted ? patience : 1);
}

static void learn_cruise(Target *target, const World *world, double dt) {
    const Tuning *tuning = &world->tuning;
    const double *along = target->filters[ALONG].mean;
    double speed = fabs(along[SPEED]) > STILL * target->doubts[ALONG].speed ? along[SPEED] : 0;
    double memory = fabs(along[ACCEL]) < STEADY_ACCEL ? steady_memory(world, target, speed)
                                                      : tuning->cruise_memory;
    memory = speed > target->cruise ? tuning->cruise_filter / 3 : memory;
    target->cruise =
        target->age > SETTLING ? mix(target->cruise, speed, dt / (dt + memory)) : speed;
}

// Traffic shows itself by driving along the road, or by being a car that waits in a lane.
static void learn_role(Target *target, const World *world, double dt) {
    const double driving = 6;    // m/s, which is faster than a runner
    const double drifting = 0.2; // m/s
    const double waiting = 1.5;  // s
    const double *across = target->filters[ACROSS].mean;
    Size size = size_or_usual(world, target->car.length, target->car.width);
    bool in_lane = size.length > size.width && fabs(across[SPEED]) < drifting &&
                   !world_off_road(world, across[PLACE], 0);
    target->in_lane_for = in_lane ? target->in_lane_for + dt : 0;
    target->follows_road |=
        target->in_lane_for > waiting || (target->age > SETTLING && target->cruise > driving);
}

void target_update(Target *target, const World *world, const Detection *detection,
                   Noise pooled[AXES]) {
    double dt = target->unseen;
    learn_noise(target, world, detection->car, pooled);
    for (int axis = 0; axis < AXES; axis++) {
        Kalman *filter = &target->filters[axis];
        Process process = process_of(world, axis);
        Reading noise = noise_variance(&target->noise[axis], dt);
        temper(filter, noise, target->hits);
        kalman_update(filter, &process, dt, reading_of(target, world, &detection->seen, axis),
                      noise);
        target->doubts[axis] = (Reading){doubt_of(filter, PLACE), doubt_of(filter, SPEED)};
    }
    recentre(target, world->road);
    learn_cruise(target, world, dt);
    learn_role(target, world, dt);
    target->car = *detection->car;
    target->hits = clamp_int(target->hits + 1, 0, INT16_MAX);
    target->unseen = target->moved_frames = 0;
}

// Noise is not to make a vehicle that stands seem to creep, nor one that keeps its lane to drift.
static void carry_to_now(const Target *target, const World *world, int axis, double mean[STATES]) {
    memcpy(mean, target->filters[axis].mean, STATES * sizeof(double));
    const double rounding = 1e-6;
    double least = STILL * target->doubts[axis].speed + rounding;
    double plain = ramp(fabs(mean[SPEED]), least / 2, least);
    mean[SPEED] *= plain;
    mean[ACCEL] *= plain;
    Process process = process_of(world, axis);
    mean[ACCEL] = axis == ALONG ? clamp(mean[ACCEL], -HARDEST_ACCEL, HARDEST_ACCEL) : 0;
    kalman_carry(mean, &process, world->tuning.sensor_delay);
}

Estimate target_estimate(const Target *target, const World *world) {
    double along[STATES];
    double across[STATES];
    carry_to_now(target, world, ALONG, along);
    carry_to_now(target, world, ACROSS, across);
    return (Estimate){
        .id = target->car.id,
        .age = (int)lround(target->age / TICK),
        .s = road_wrap(world->road, target->s + along[PLACE] / target->scale),
        .d = (float)across[PLACE],
        .speed = (float)clamp(along[SPEED], -FASTEST_TRACK, FASTEST_TRACK),
        .accel = (float)along[ACCEL],
        .d_rate = (float)clamp(across[SPEED], -FASTEST_TRACK, FASTEST_TRACK),
        .cruise = (float)clamp(target->cruise, -FASTEST_TRACK, FASTEST_TRACK),
        .length = (float)target->car.length,
        .width = (float)target->car.width,
        .unseen = (float)(target->unseen + world->tuning.sensor_delay),
        .s_doubt = (float)target->doubts[ALONG].place,
        .d_doubt = (float)target->doubts[ACROSS].place,
        .speed_doubt = (float)target->doubts[ALONG].speed,
        .follows_road = target->follows_road,
    };
}
