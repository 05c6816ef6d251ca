/* The sweeps over a series before its Fourier transform, and over the ordinates after it. */
#include "kernels.h"
#include "vector.h"

/* Writes y minus its mean. Sums are taken about y[0], so a large offset costs no accuracy and a
 * constant series gives exact zeros. A NaN or an infinity in y makes the variance NaN. */
cf_location CF_KERNEL(center)(const double *y, size_t n, double *centered) {
    const double origin = y[0];
    vec sums[2] = {{0}}, squares[2] = {{0}};
    size_t t = 0;
    for (; t + 2 * CF_LANES <= n; t += 2 * CF_LANES)
        for (int half = 0; half < 2; half++)
            sums[half] += load(y + t + half * CF_LANES) - origin;
    double shift = sum_lanes(sums[0] + sums[1]);
    for (; t < n; t++)
        shift += y[t] - origin;
    shift /= (double)n;

    for (t = 0; t + 2 * CF_LANES <= n; t += 2 * CF_LANES)
        for (int half = 0; half < 2; half++) {
            const vec deviation = load(y + t + half * CF_LANES) - origin - shift;
            store(centered + t + half * CF_LANES, deviation);
            squares[half] += deviation * deviation;
        }
    double square = sum_lanes(squares[0] + squares[1]);
    for (; t < n; t++) {
        centered[t] = y[t] - origin - shift;
        square += centered[t] * centered[t];
    }
    return (cf_location){.mean = origin + shift, .variance = square / (double)n};
}

/* The least and the greatest of count >= 1 values. */
cf_range CF_KERNEL(range)(const double *values, size_t count) {
    vec least = splat(values[0]), greatest = least;
    size_t i = 0;
    for (; i + 2 * CF_LANES <= count; i += 2 * CF_LANES) {
        const vec a = load(values + i), b = load(values + i + CF_LANES);
        least = vec_min(least, vec_min(a, b));
        greatest = vec_max(greatest, vec_max(a, b));
    }
    for (; i < count; i++) {
        least = vec_min(least, splat(values[i]));
        greatest = vec_max(greatest, splat(values[i]));
    }
    return (cf_range){min_lanes(least), max_lanes(greatest)};
}

/* Writes scale |z|^2 for complex numbers stored as pairs, and returns the results' range. */
cf_range CF_KERNEL(squared_moduli)(const double *restrict pairs, size_t count, double scale,
                                   double *restrict out) {
    for (size_t j = 0; j < count; j++)
        out[j] = scale * (pairs[2 * j] * pairs[2 * j] + pairs[2 * j + 1] * pairs[2 * j + 1]);
    return CF_KERNEL(range)(out, count);
}
