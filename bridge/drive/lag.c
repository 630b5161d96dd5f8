#include "lag.h"

#include "units.h"

enum {
    WORST_LOGGED = 13, // in users' logs; assumed until there are enough samples
    USUAL_WORST = 4,
    ENOUGH_SAMPLES = 25,
    SPARE = 2, // for a stage that misses its deadline
};

void lag_add(Lag *lag, int ticks) {
    lag->ticks[lag->count++ % LAG_WINDOW] = (unsigned char)clamp_int(ticks, 0, MOST_COMMITTED);
}

// The second highest, so that one hiccup does not slow our reactions for long.
static int usual_worst(const Lag *lag) {
    int highest = 0;
    int second = 0;
    for (int i = 0; i < LAG_WINDOW; i++) {
        int ticks = lag->ticks[i];
        if (ticks > second) {
            second = ticks < highest ? ticks : highest;
            highest = ticks < highest ? highest : ticks;
        }
    }
    return second;
}

int lag_committed(const Lag *lag) {
    int least = lag->count < ENOUGH_SAMPLES ? WORST_LOGGED : 1;
    return clamp_int(usual_worst(lag), least, MOST_COMMITTED - SPARE) + SPARE;
}

// To guess too few is safe: the car then begins its stop, until the next path lets it off.
int lag_ahead(const Lag *lag) {
    int least = lag->count < ENOUGH_SAMPLES ? (int)greater(lag_latest(lag), USUAL_WORST) : 1;
    return clamp_int(usual_worst(lag), least, MOST_COMMITTED - SPARE) + SPARE;
}

int lag_latest(const Lag *lag) {
    return lag->count > 0 ? lag->ticks[(lag->count - 1) % LAG_WINDOW] : 1;
}
