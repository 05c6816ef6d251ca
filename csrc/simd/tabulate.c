/* The columns of a Fourier grid.
 *
 * Frequencies are handled as positions j = n w / 2 pi. These are exact, so the distance to a pole
 * keeps its relative accuracy however small it is. */
#include "elementary.h"
#include "kernels.h"

/* The positions in a vector of slots on side 0. Padding repeats the last one. */
CF_INLINE vec positions(const cf_grid *grid, size_t slot) {
    const double pool = (double)grid->pool, last = (double)grid->filled - 1;
    return vec_min(lane_numbers() + (double)slot, splat(last)) * pool + (pool + 1) / 2;
}

/* x = cos w. */
void CF_KERNEL(tabulate_cosines)(const cf_grid *grid, double *x) {
    const double n = (double)grid->nobs, per_n = 1 / n;
    for (size_t slot = 0; slot < grid->length; slot += CF_LANES)
        store(x + slot, vec_sinpi((n / 2 - 2 * positions(grid, slot)) * per_n));
}

/* -2 ln|2 sin(w/2)| for a pole at position 0, and -2 ln|4 sin((w+v)/2) sin((w-v)/2)| for one at
 * frequency v. An ordinate on the pole gets a large finite value; its weight must be zero. */
void CF_KERNEL(tabulate_pole)(const cf_grid *grid, double position, double *column) {
    const double n = (double)grid->nobs, per_n = 1 / n;
    for (int side = 0; side < grid->sides; side++, column += grid->length) {
        /* Two short loops run faster than one long chain of dependent operations. */
        for (size_t slot = 0; slot < grid->length; slot += CF_LANES) {
            const vec j = side ? n / 2 - positions(grid, slot) : positions(grid, slot);
            vec gain = 2 * vec_sinpi(vec_abs(j - position) * per_n);
            if (position != 0)
                gain *= 2 * vec_sinpi(vec_min(j + position, (n - j) - position) * per_n);
            store(column + slot, gain);
        }
        for (size_t slot = 0; slot < grid->length; slot += CF_LANES)
            store(column + slot, -2 * vec_log(load(column + slot)));
    }
}

/* Divides the values by exp(d column). Returns the column's sum over the positive values. */
double CF_KERNEL(divide_out)(const cf_grid *grid, const double *column, double d, double *values) {
    vec sum = {0};
    for (size_t slot = 0; slot < cf_grid_slots(grid); slot += CF_STRIP * CF_LANES) {
        vec factor[CF_STRIP];
        FOR_STRIP (g)
            factor[g] = load(column + slot + g * CF_LANES) * (-d / CF_LN2);
        strip_exp2(factor);
        FOR_STRIP (g) {
            const vec value = load(values + slot + g * CF_LANES);
            sum += keep_where(value > 0, load(column + slot + g * CF_LANES));
            store(values + slot + g * CF_LANES, value * factor[g]);
        }
    }
    return sum_lanes(sum);
}
