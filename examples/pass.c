// Passes a slow car on a straight road, and prints each change of plan.
//     cc pass.c $(pkg-config --cflags --libs overtake) -lm
#include <math.h>
#include <stdio.h>

#include <overtake.h>

int main(void) {
    // The left edge runs along x, so the lanes' centres are at y = -2, -6 and -10.
    const overtake_point edge[] = {{0, 0}, {2000, 0}};
    overtake_road road = {.size = sizeof road, .points = edge, .point_count = 2};
    overtake_error error;
    overtake_planner *planner = overtake_planner_new(&road, NULL, &error);

    overtake_vehicle slow = {.id = 1, .x = 160, .y = -6, .vx = 10};
    overtake_scene scene = {.size = sizeof scene, .x = 100, .y = -6, .speed = 15};
    scene.vehicles = &slow;
    scene.vehicle_count = 1;
    scene.vehicle_size = sizeof slow;
    const overtake_plan *plan = NULL;
    for (int tick = 0, lane = -1; planner && tick < 1000; tick++) {
        plan = overtake_planner_step(planner, &scene, &error);
        if (!plan) {
            break;
        }
        if (plan->lane != lane) {
            lane = plan->lane;
            printf("%4.1f s: lane %d, %s\n", tick * OVERTAKE_TICK, lane, plan->reason);
        }
        // Drive to the path's first point, and hand back the rest.
        overtake_point next = plan->path[0];
        scene.yaw = atan2(next.y - scene.y, next.x - scene.x);
        scene.speed = hypot(next.x - scene.x, next.y - scene.y) / OVERTAKE_TICK;
        scene.x = next.x;
        scene.y = next.y;
        scene.path = plan->path + 1;
        scene.path_count = plan->path_count - 1;
        slow.x += slow.vx * OVERTAKE_TICK;
    }
    overtake_planner_destroy(planner);
    if (!plan) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    printf("We end %.0f m ahead of the slow car.\n", scene.x - slow.x);
}
