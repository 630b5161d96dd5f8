// Durations from a microsecond to many seconds, in constant memory, to within 2%.
#pragma once

enum { BUCKETS_PER_DOUBLING = 16, HISTOGRAM_BUCKETS = 24 * BUCKETS_PER_DOUBLING };

// Starts as {0}.
typedef struct {
    int used; // buckets from here on are empty
    int counts[HISTOGRAM_BUCKETS];
} Histogram;

// In milliseconds.
typedef struct {
    float median, p99, max;
} Quantiles;

extern const struct Schema QUANTILES_SCHEMA;

void histogram_add(Histogram *histogram, double seconds);
void histogram_merge(Histogram *into, const Histogram *from);
Quantiles histogram_quantiles(const Histogram *histogram);
