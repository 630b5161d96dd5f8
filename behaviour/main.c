#include "behaviour.h"

int main(int argc, char **argv) {
    return stage_main(&BEHAVIOUR_STAGE, argc, argv);
}
