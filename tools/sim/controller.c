#include "controller.h"

#include "wire_number.h"

double controller_round_in(double value) {
    return wire_narrow(wire_round(value));
}

double controller_round_out(double value) {
    return wire_round(wire_narrow(value));
}

void controller_accept(Controller *controller, const Vehicle *car, const Point *points, int count) {
    int nearest = 0;
    double least = INFINITY;
    for (int i = 0; i < count; i++) {
        Point point = {controller_round_in(points[i].x), controller_round_in(points[i].y)};
        double distance = square(point.x - car->at.x) + square(point.y - car->at.y);
        controller->path.at[i] = point;
        if (distance < least) {
            least = distance;
            nearest = i;
        }
    }
    controller->path.count = count;
    controller->next = nearest == 0 && least > 0 ? 0 : nearest + 1;
}

void controller_tick(Controller *controller, Vehicle *car) {
    int left = controller->path.count - controller->next;
    const Point *points = controller->path.at + controller->next;
    controller->next += left > 0;
    if (left < 2) {
        car->speed = 0;
        return;
    }
    car->speed = point_distance(car->at, points[0]) / TICK;
    car->at = points[0];
    double step = point_distance(points[0], points[1]);
    if (step > 0) {
        car->facing =
            (Point){(points[1].x - points[0].x) / step, (points[1].y - points[0].y) / step};
    }
}
