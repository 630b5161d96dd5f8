#include "behaviour.h"
#include "stage_loop.h"

int main(int argc, char **argv) {
    return stage_main(&BEHAVIOUR_STAGE, argc, argv);
}
