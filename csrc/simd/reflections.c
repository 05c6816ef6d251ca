/* The steps of Durbin's and Schur's recursions, each by one reflection coefficient kappa. */
#include "kernels.h"
#include "vector.h"

CF_INLINE double reflect(double *a, size_t k, double kappa, double scale, const double *against) {
    vec low_sum = {0}, high_sum = {0};
    size_t i = 0;
    for (; 2 * (i + CF_LANES) <= k; i += CF_LANES) {
        const size_t mirror = k - i - CF_LANES;
        const vec low = load(a + i), high = load(a + mirror);
        const vec new_low = scale * (low - kappa * reversed(high));
        const vec new_high = scale * (high - kappa * reversed(low));
        store(a + i, new_low);
        store(a + mirror, new_high);
        if (against) {
            low_sum += new_low * load(against + i);
            high_sum += new_high * load(against + mirror);
        }
    }
    double sum = 0;
    for (; 2 * i < k; i++) {
        const size_t mirror = k - 1 - i;
        const double low = a[i], high = a[mirror];
        a[i] = scale * (low - kappa * high);
        a[mirror] = scale * (high - kappa * low);
        if (against)
            sum += a[i] * against[i] + (mirror > i ? a[mirror] * against[mirror] : 0);
    }
    return sum + sum_lanes(low_sum + high_sum);
}

/* a = scale (a - kappa reversed a), over k values. With `against`, the scale must be 1, and the new
 * a's inner product with it is returned: the next step needs that, and it saves a sweep. */
double CF_KERNEL(reflect)(double *a, size_t k, double kappa, double scale, const double *against) {
    return against ? reflect(a, k, kappa, 1, against) : reflect(a, k, kappa, scale, NULL);
}

/* (x, y) = (x - kappa y, y - kappa x). It runs on to the end of a vector. */
void CF_KERNEL(rotate)(double *x, double *y, size_t count, double kappa) {
    for (size_t i = 0; i < count; i += CF_LANES) {
        const vec old_x = load(x + i), old_y = load(y + i);
        store(x + i, old_x - kappa * old_y);
        store(y + i, old_y - kappa * old_x);
    }
}
