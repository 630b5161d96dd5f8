// Each car on the road keeps its Frenet velocity, along and across.
#include "stage.h"
#include "tracks.h"

void predict_constant_velocity(const Inputs *inputs, Prediction *out) {
    tracks_extrapolate(inputs->world, inputs->telemetry, INFINITY, out);
}
