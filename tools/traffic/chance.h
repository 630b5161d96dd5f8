// Seeded random numbers (SplitMix64), the same on every machine.
#pragma once

#include <stdint.h>

typedef struct {
    uint64_t state;
} Chance;

// Separate streams keep one use of chance from disturbing another.
typedef enum { STREAM_TRAFFIC, STREAM_LAG, STREAM_SCENARIO, STREAM_HUNT } Stream;

static inline double chance_share(Chance *chance) {
    uint64_t z = chance->state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return (double)((z ^ (z >> 31)) >> 11) * 0x1p-53;
}

static inline Chance chance_new(int seed, Stream stream) {
    Chance chance = {(uint64_t)seed << 8 | stream};
    return (Chance){(uint64_t)(chance_share(&chance) * 0x1p63)};
}

static inline double chance_between(Chance *chance, double low, double high) {
    return low + (high - low) * chance_share(chance);
}

// Both ends included.
static inline int chance_int(Chance *chance, int low, int high) {
    return low + (int)(chance_share(chance) * (high - low + 1));
}
