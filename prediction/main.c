#include "prediction.h"
#include "stage_loop.h"

int main(int argc, char **argv) {
    return stage_main(&PREDICTION_STAGE, argc, argv);
}
