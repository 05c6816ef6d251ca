/* The columns of a Fourier grid.
 *
 * Frequencies are handled as positions j = n w / 2 pi. These are exact, so the distance to a pole
 * keeps its relative accuracy however small it is. */
#include "elementary.h"
#include "kernels.h"

enum { WIDTH = CF_STRIP * CF_LANES };

/* The positions in a strip, `offset` slots into a run. Padding repeats the nearest frequency. */
CF_INLINE void positions(const cf_grid *grid, size_t run, int side, size_t offset, vec *j) {
    const double pool = (double)grid->pool, last = (double)grid->count - 1;
    const double first = (double)(run * grid->span), mirror = first + (double)grid->span - 1;
    FOR_STRIP (g) {
        const vec along = lane_numbers() + (double)(offset + g * CF_LANES);
        const vec i = side ? vec_max(mirror - along, splat(0)) : first + along;
        j[g] = vec_min(i, splat(last)) * pool + (pool + 1) / 2;
    }
}

/* x = cos w. A grid of panels has its nodes' positions in x already; the last may pass n / 2. */
void CF_KERNEL(tabulate_cosines)(const cf_grid *grid) {
    const double n = (double)grid->nobs, per_n = 1 / n;
    for (size_t slot = 0; slot < grid->x_count; slot += WIDTH) {
        vec t[CF_STRIP];
        if (cf_has_panels(grid))
            memcpy(t, grid->x + slot, sizeof t);
        else
            positions(grid, 0, 0, slot, t);
        FOR_STRIP (g)
            t[g] = (vec_abs(n - 2 * t[g]) - n / 2) * per_n;
        strip_sinpi(t);
        FOR_STRIP (g)
            store(grid->x + slot + g * CF_LANES, t[g]);
    }
}

/* sin w on side 0 of a grid of one run. */
void CF_KERNEL(tabulate_sines)(const cf_grid *grid, double *sines) {
    const double n = (double)grid->nobs, per_n = 1 / n;
    for (size_t slot = 0; slot < grid->length; slot += WIDTH) {
        vec t[CF_STRIP];
        positions(grid, 0, 0, slot, t);
        FOR_STRIP (g)
            t[g] = vec_min(2 * t[g], n - 2 * t[g]) * per_n;
        strip_sinpi(t);
        FOR_STRIP (g)
            store(sines + slot + g * CF_LANES, t[g]);
    }
}

CF_INLINE void pole_regressor(vec *j, double n, double position, double *out) {
    const double per_n = 1 / n;
    vec gain[CF_STRIP];
    FOR_STRIP (g)
        gain[g] = vec_abs(j[g] - position) * per_n;
    strip_sinpi(gain);
    if (position != 0) {
        FOR_STRIP (g)
            j[g] = vec_min(j[g] + position, (n - j[g]) - position) * per_n;
        strip_sinpi(j);
        FOR_STRIP (g)
            gain[g] *= 2 * j[g];
    }
    FOR_STRIP (g)
        gain[g] *= 2;
    strip_log(gain, gain);
    FOR_STRIP (g)
        store(out + g * CF_LANES, -2 * gain[g]);
}

/* -2 ln|2 sin(w/2)| for a pole at position 0, and -2 ln|4 sin((w+v)/2) sin((w-v)/2)| for one at
 * frequency v. An ordinate on the pole gets a large finite value; its weight must be zero. */
void CF_KERNEL(tabulate_pole)(const cf_grid *grid, double position, double *column) {
    const size_t width = grid->length / grid->runs;
    for (int side = 0; side < grid->sides; side++)
        for (size_t run = 0; run < grid->runs; run++)
            for (size_t offset = 0; offset < width; offset += WIDTH, column += WIDTH) {
                vec j[CF_STRIP];
                positions(grid, run, side, offset, j);
                pole_regressor(j, (double)grid->nobs, position, column);
            }
}

/* Divides the values by exp(d column). Returns the column's sum over the positive values. */
double CF_KERNEL(divide_out)(const cf_grid *grid, const double *column, double d, double *values) {
    vec sum = {0};
    for (size_t slot = 0; slot < cf_grid_slots(grid); slot += WIDTH) {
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
