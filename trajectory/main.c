#include "stage_loop.h"
#include "trajectory.h"

int main(int argc, char **argv) {
    return stage_main(&TRAJECTORY_STAGE, argc, argv);
}
