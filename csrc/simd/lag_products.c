/* The sums behind sample autocovariances, in the time domain. */
#include "kernels.h"
#include "vector.h"

enum { LAGS = 8 };

/* Adds y_t y_{t+k} over start <= t < end, t + k < n, to sums[k] for k <= nlags. Each vector of y
 * meets several lags while it is in a register. */
void CF_KERNEL(lag_products)(const double *y, size_t n, size_t start, size_t end, size_t nlags,
                             double *sums) {
    for (size_t first = 0; first <= nlags; first += LAGS) {
        vec partial[LAGS] = {{0}};
        size_t t = start;
        for (; t + CF_LANES <= end && t + first + LAGS - 1 + CF_LANES <= n; t += CF_LANES) {
            const vec here = load(y + t);
#pragma GCC unroll 8
            for (int k = 0; k < LAGS; k++)
                partial[k] += here * load(y + t + first + k);
        }
        for (size_t k = 0; k < LAGS && first + k <= nlags; k++) {
            double sum = sum_lanes(partial[k]);
            for (size_t s = t; s < end && s + first + k < n; s++)
                sum += y[s] * y[s + first + k];
            sums[first + k] += sum;
        }
    }
}
