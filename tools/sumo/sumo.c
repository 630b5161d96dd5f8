#include "sumo.h"

#include <errno.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "arg_list.h"
#include "embedded.h"
#include "json.h"

extern const Embedded EMBEDDED_SUMO[];

enum { TICKS_PER_STEP = 5, NOT_INSTALLED = 3 };
static const double STEP_TIME = TICKS_PER_STEP * TICK;
static const double STEADY_SPEED = 2;
static const double PLACED_ANEW = 30; // a car that moves further in one step

// The two sides exchange doubles. Positions are of the front bumper, and the angle is SUMO's.
typedef struct {
    double x, y, angle, speed;
} Pose;

typedef struct {
    Point front;
    double speed;
    double length, width; // both 0 for a car
} Report;

typedef struct {
    Point at, facing;
    double speed, length, width;
} Body;

// Our own car comes first.
typedef struct {
    double collisions, count;
    Report reports[MAX_CARS + 1];
} Snapshot;

struct Sumo {
    pid_t helper;
    int socket;
    bool drives_ours;
    Point facing; // ours, as SUMO is told it
    Snapshot latest;
    Body from[MAX_CARS + 1], to[MAX_CARS + 1]; // the present is between them
};

static bool send_all(const Sumo *sumo, const void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t sent = send(sumo->socket, (const char *)bytes + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR) {
            return false;
        }
        done += sent > 0 ? sent : 0;
    }
    return true;
}

static bool receive_all(const Sumo *sumo, void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t got = recv(sumo->socket, (char *)bytes + done, size - done, 0);
        if (got == 0 || (got < 0 && errno != EINTR)) {
            return false;
        }
        done += got > 0 ? got : 0;
    }
    return true;
}

// Returns the helper's exit code.
static int end_helper(Sumo *sumo) {
    int status = 0;
    if (sumo->helper != 0) {
        close(sumo->socket);
        waitpid(sumo->helper, &status, 0);
        sumo->helper = 0;
    }
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static bool not_installed(Error *error) {
    return FAIL(error, "SUMO is not installed. On Debian or Ubuntu: sudo apt-get install sumo "
                       "sumo-tools python3. If its libsumo belongs to another Python, name that in "
                       "OVERTAKE_PYTHON");
}

// SUMO's drivers, and its own test for collisions, take a car to lie along the road.
static Body body_of(const Highway *highway, const Report *report) {
    double length = report->length > 0 ? report->length : highway->settings.car_length;
    Place place = chords_locate(&highway->chords, report->front);
    Point front = chords_point(&highway->chords, place.s, place.d);
    Point rear = chords_point(&highway->chords, place.s - length, place.d);
    double span = greater(point_distance(rear, front), 1e-9);
    Point facing = {(front.x - rear.x) / span, (front.y - rear.y) / span};
    double back = (report->length > 0 ? 0.5 : FRONT_SHARE) * length;
    Point at = {report->front.x - back * facing.x, report->front.y - back * facing.y};
    return (Body){at, facing, report->speed, report->length, report->width};
}

static bool receive_snapshot(Sumo *sumo, const Highway *highway, Error *error) {
    Snapshot *next = &sumo->latest;
    if (receive_all(sumo, next, offsetof(Snapshot, reports)) && next->count >= 1 &&
        next->count <= MAX_CARS + 1 &&
        receive_all(sumo, next->reports, (size_t)next->count * sizeof(Report))) {
        for (int i = 0; i < (int)next->count; i++) {
            sumo->from[i] = sumo->to[i];
            sumo->to[i] = body_of(highway, &next->reports[i]);
        }
        return true;
    }
    return end_helper(sumo) == NOT_INSTALLED
               ? not_installed(error)
               : FAIL(error, "SUMO has stopped; see its message above");
}

// The helper's modules come as arguments, so that no file need be installed. The last is run.
static const char LOADER[] = "import sys, types\n"
                             "for name, text in zip(sys.argv[1::2], sys.argv[2::2]):\n"
                             "    module = sys.modules[name[:-3]] = types.ModuleType(name[:-3])\n"
                             "    exec(compile(text, name, 'exec'), vars(module))\n"
                             "module.main()\n";

// Debian's libsumo is for the system's Python, which may not be the first on the PATH.
static bool start_helper(Sumo *sumo, Error *error) {
    const char *python = getenv("OVERTAKE_PYTHON");
    python = python && *python ? python : "/usr/bin/python3";
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0) {
        return FAIL(error, "cannot start SUMO: %s", strerror(errno));
    }
    ArgList command = {0};
    arg_list_add_all(&command, (char *[]){(char *)python, "-I", "-c", (char *)LOADER, NULL});
    for (const Embedded *module = EMBEDDED_SUMO; module->name; module++) {
        arg_list_add_all(&command, (char *[]){(char *)module->name, (char *)module->bytes, NULL});
    }
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    bool ok = posix_spawnp(&sumo->helper, python, &actions, NULL, command.at, environ) == 0;
    posix_spawn_file_actions_destroy(&actions);
    arg_list_free(&command);
    close(ends[1]);
    sumo->socket = ends[0];
    if (!ok) {
        sumo->helper = 0;
        close(ends[0]);
    }
    return ok || not_installed(error);
}

// Where our car will be in a moment.
static Pose our_pose(Sumo *sumo, const Highway *highway, double seconds) {
    const Vehicle *ours = &highway->ours;
    // At a crawl the millimetre grid makes our heading jitter, which SUMO would take for speed.
    if (highway->tick == 0 || ours->speed > STEADY_SPEED) {
        sumo->facing = ours->facing;
    }
    double ahead = FRONT_SHARE * highway->settings.car_length + ours->speed * seconds;
    return (Pose){ours->at.x + ahead * sumo->facing.x, ours->at.y + ahead * sumo->facing.y,
                  atan2(sumo->facing.x, sumo->facing.y) / DEGREE, ours->speed};
}

static void send_setup(Sumo *sumo, const Highway *highway, const SumoOptions *options) {
    const Chords *chords = &highway->chords;
    Pose ours = our_pose(sumo, highway, 0);
    Buffer line = {0};
    buffer_format(
        &line,
        "{\"density\":\"%s\",\"seed\":%d,\"sumo_drives\":%d,\"closed\":%d,\"start\":[%f,%f],"
        "\"start_lane\":%d,\"lorries\":%g,\"step\":%g,\"settings\":",
        options->density, options->seed, sumo->drives_ours, chords->closed, ours.x, ours.y,
        lane_at(&highway->settings, highway->ours.place.d), options->lorries, STEP_TIME);
    json_add_record(&line, &SETTINGS_SCHEMA, &highway->settings);
    buffer_add_text(&line, ",\"road\":[");
    for (int i = 0; i < highway->layout.count; i++) {
        buffer_add(&line, ",", i > 0);
        json_add_record(&line, &STRETCH_SCHEMA, &highway->layout.at[i]);
    }
    buffer_add_text(&line, "]");
    for (int i = 0; i < chords->count; i++) {
        buffer_format(&line, "%s[%.3f,%.3f]", i ? "," : ",\"waypoints\":[",
                      chords->waypoints[i].at.x, chords->waypoints[i].at.y);
    }
    buffer_add_text(&line, "]}\n");
    send_all(sumo, line.bytes, line.size); // a failure shows in the answer
    buffer_free(&line);
}

static Point between(Point from, Point to, double share) {
    return (Point){mix(from.x, to.x, share), mix(from.y, to.y, share)};
}

static void move_car(const Sumo *sumo, Highway *highway, int index, double share, Vehicle *car) {
    const Body *from = &sumo->from[index];
    const Body *to = &sumo->to[index];
    Point a = from->at;
    Point b = to->at;
    if (point_distance(a, b) > PLACED_ANEW) { // it shows there a step later
        car->at = between(car->at, (Point){car->at.x + car->facing.x, car->at.y + car->facing.y},
                          car->speed * TICK);
        car->ticks_on_road = 0;
        return;
    }
    car->at = between(a, b, share);
    car->facing = to->facing;
    car->length = to->length;
    car->width = to->width;
    car->speed = mix(from->speed, to->speed, share);
    car->slide = ((b.x - a.x) * car->facing.y - (b.y - a.y) * car->facing.x) / STEP_TIME;
    car->place = car->ticks_on_road++ > 0
                     ? chords_follow(&highway->chords, car->at, car->place.nearest)
                     : chords_locate(&highway->chords, car->at);
    car->on_road = true;
}

static void move_cars(const Sumo *sumo, Highway *highway, double share) {
    highway->count = (int)sumo->latest.count - 1;
    for (int i = 0; i < highway->count; i++) {
        move_car(sumo, highway, i + 1, share, &highway->cars[i]);
    }
    if (sumo->drives_ours) {
        move_car(sumo, highway, 0, share, &highway->ours);
    }
}

// SUMO is told where our car will be at the end of its step.
static bool step(Sumo *sumo, const Highway *highway, double seconds_left, Error *error) {
    Pose pose = our_pose(sumo, highway, seconds_left);
    send_all(sumo, &pose, sizeof pose);
    return receive_snapshot(sumo, highway, error);
}

Sumo *sumo_new(Highway *highway, const SumoOptions *options, Error *error) {
    Sumo *sumo = allocate(1, sizeof *sumo);
    sumo->drives_ours = options->drives_ours;
    bool ok = start_helper(sumo, error);
    if (ok) {
        send_setup(sumo, highway, options);
    }
    if (!ok || !receive_snapshot(sumo, highway, error) || !step(sumo, highway, 0, error)) {
        sumo_destroy(sumo);
        return NULL;
    }
    move_cars(sumo, highway, 1);
    return sumo;
}

void sumo_destroy(Sumo *sumo) {
    if (sumo) {
        end_helper(sumo);
        free(sumo);
    }
}

bool sumo_tick(Sumo *sumo, Highway *highway, Error *error) {
    int done = (highway->tick - 1) % TICKS_PER_STEP + 1;
    if (done == 1 && !step(sumo, highway, STEP_TIME - TICK, error)) {
        return false;
    }
    move_cars(sumo, highway, (double)done / TICKS_PER_STEP);
    return true;
}

int sumo_collisions(const Sumo *sumo) {
    return (int)sumo->latest.collisions;
}
