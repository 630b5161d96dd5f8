#include "histogram.h"

#include "codec.h"
#include "units.h"

static const Field FIELDS[] = {
    {ONE(Quantiles, median, FIELD_FLOAT)},
    {ONE(Quantiles, p99, FIELD_FLOAT)},
    {ONE(Quantiles, max, FIELD_FLOAT)},
};
const Schema QUANTILES_SCHEMA = SCHEMA(FIELDS);

static void add_count(Histogram *histogram, int bucket, int count) {
    const double most = 1e9; // the codec's limit
    histogram->counts[bucket] = (int)clamp((double)histogram->counts[bucket] + count, 0, most);
    histogram->used = bucket < histogram->used ? histogram->used : bucket + 1;
}

void histogram_add(Histogram *histogram, double seconds) {
    double bucket = log2(greater(seconds * 1e6, 1)) * BUCKETS_PER_DOUBLING;
    add_count(histogram, (int)lesser(bucket, HISTOGRAM_BUCKETS - 1), 1);
}

void histogram_merge(Histogram *into, const Histogram *from) {
    for (int i = 0; i < from->used; i++) {
        add_count(into, i, from->counts[i]);
    }
}

static float quantile(const Histogram *histogram, double share) {
    double total = 0;
    for (int i = 0; i < histogram->used; i++) {
        total += histogram->counts[i];
    }
    double seen = 0;
    for (int i = 0; i < histogram->used; i++) {
        seen += histogram->counts[i];
        if (seen > 0 && seen >= share * total) {
            return (float)(round(exp2((i + 0.5) / BUCKETS_PER_DOUBLING)) / 1000);
        }
    }
    return 0;
}

Quantiles histogram_quantiles(const Histogram *histogram) {
    return (Quantiles){quantile(histogram, 0.5), quantile(histogram, 0.99), quantile(histogram, 1)};
}
