// A driver who obeys the road's layout and minds every vehicle's size. It follows by the
// Intelligent Driver Model, and changes lane by MOBIL.
#pragma once

#include "rng.h"
#include "vehicle.h"

typedef struct {
    int lane;
    double d;       // the line that it steers along
    double headway; // seconds
    bool courteous; // it lets in a vehicle whose lane is ending
    int next_look;  // the tick at which it next thinks of changing lane
    double accel;
} IdmDriver;

IdmDriver idm_driver_new(const Highway *highway, int lane, Rng *rng);

// One tick, at no more than `top_speed`.
void idm_driver_drive(IdmDriver *idm_driver, const Highway *highway, Vehicle *car,
                      double top_speed);
