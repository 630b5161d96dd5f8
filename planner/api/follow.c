#include "follow.h"

#include "overtake.h"

double follow_route(const Drive *drive, double elapsed, Frame *frame) {
    const double rounding = 1e-9;
    const Point *route = drive->route.sent;
    int count = drive_reply_count(drive);
    int ticks = (int)lesser(elapsed / TICK + rounding, count);
    frame->previous.count = 0;
    if (!drive->active || ticks >= count) {
        return 0;
    }
    double over = greater(elapsed - ticks * TICK, 0);
    Point at = ticks > 0 ? route[ticks - 1] : (Point){drive->telemetry.x, drive->telemetry.y};
    Point due = {mix(at.x, route[ticks].x, over / TICK), mix(at.y, route[ticks].y, over / TICK)};
    if (point_distance(due, (Point){frame->x, frame->y}) > OVERTAKE_SLACK) {
        return 0;
    }
    frame->x = at.x;
    frame->y = at.y;
    frame->speed_mph = point_distance(at, route[ticks]) / TICK / MPH;
    frame->previous.count = count - ticks;
    memcpy(frame->previous.at, route + ticks, frame->previous.count * sizeof(Point));
    for (SensorRow *row = frame->rows; row < frame->rows + frame->row_count; row++) {
        row->car.x -= row->car.vx * over;
        row->car.y -= row->car.vy * over;
    }
    return over;
}
