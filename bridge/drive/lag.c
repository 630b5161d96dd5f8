#include "lag.h"

#include "units.h"

enum {
    WORST_LOGGED = 13, // in users' logs; assumed until there are enough samples
    ENOUGH_SAMPLES = 25,
    SPARE = 2, // for a stage that misses its deadline
};

void lag_add(Lag *lag, int ticks) {
    lag->ticks[lag->count++ % LAG_WINDOW] = (unsigned char)clamp_int(ticks, 0, MOST_COMMITTED);
}

int lag_committed(const Lag *lag) {
    // The second highest, so that one hiccup does not slow our reactions for long.
    int highest = 0;
    int second = 0;
    for (int i = 0; i < LAG_WINDOW; i++) {
        int ticks = lag->ticks[i];
        if (ticks > second) {
            second = ticks < highest ? ticks : highest;
            highest = ticks < highest ? highest : ticks;
        }
    }
    int least = lag->count < ENOUGH_SAMPLES ? WORST_LOGGED : 1;
    return clamp_int(second, least, MOST_COMMITTED - SPARE) + SPARE;
}

int lag_latest(const Lag *lag) {
    return lag->count > 0 ? lag->ticks[(lag->count - 1) % LAG_WINDOW] : 1;
}
