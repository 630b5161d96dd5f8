// Learns how many points the car drives while a reply is on its way.
#pragma once

enum { LAG_WINDOW = 256, MOST_COMMITTED = 40 };

// Starts as {0}.
typedef struct {
    int count;
    unsigned char ticks[LAG_WINDOW];
} Lag;

void lag_add(Lag *lag, int ticks);

// How many points must come back unchanged.
int lag_committed(const Lag *lag);

// How many points further on the next frame's committed points may end.
int lag_ahead(const Lag *lag);

// The last lag seen.
int lag_latest(const Lag *lag);
