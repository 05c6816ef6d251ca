/* The fused pass over the frequencies: for one strip at a time, the predictor, its exponential and
 * every sum that a Newton step needs. See moments.h for the sums. */
#include "chebyshev.h"
#include "elementary.h"
#include "kernels.h"

typedef vec both_sides[2][CF_STRIP];

/* A strip of a grid-shaped array; zeros for the mirror side of a grid that has none. */
CF_INLINE void load_sides(const cf_grid *grid, int sides, const double *source, both_sides out) {
    FOR_STRIP (g) {
        out[0][g] = load(source + g * CF_LANES);
        out[1][g] = sides == 2 ? load(source + grid->length + g * CF_LANES) : splat(0);
    }
}

CF_INLINE void divide_by_model(const cf_grid *grid, int sides, size_t slot, const strip *s,
                               const cf_weights *weights, both_sides w) {
    vec even[CF_STRIP], odd[CF_STRIP];
    strip_series(s, weights->theta + grid->n_columns, weights->order, even, odd);
    for (int side = 0; side < sides; side++) {
        vec eta[CF_STRIP];
        FOR_STRIP (g)
            eta[g] = side ? even[g] - odd[g] : even[g] + odd[g];
        for (int p = 0; p < grid->n_columns; p++) {
            const double *z = cf_grid_column(grid, p) + side * grid->length + slot;
            FOR_STRIP (g)
                eta[g] += weights->theta[p] * load(z + g * CF_LANES);
        }
        FOR_STRIP (g)
            eta[g] *= -1 / CF_LN2;
        strip_exp2(eta);
        FOR_STRIP (g)
            w[side][g] *= eta[g];
    }
}

CF_INLINE void weigh(const cf_grid *grid, int sides, size_t slot, const strip *s,
                     const cf_weights *weights, both_sides w) {
    load_sides(grid, sides, weights->values + slot, w);
    if (weights->kind == CF_WEIGH_RATIO)
        divide_by_model(grid, sides, slot, s, weights, w);
    else if (weights->kind == CF_WEIGH_ONE)
        for (int side = 0; side < sides; side++)
            FOR_STRIP (g)
                w[side][g] = keep_where(w[side][g] > 0, splat(1));
    else if (weights->kind == CF_WEIGH_LOG)
        for (int side = 0; side < sides; side++)
            FOR_STRIP (g)
                w[side][g] = keep_where(w[side][g] > 0, vec_log(w[side][g]));
}

/* Adds the sums that involve column p. */
CF_INLINE void add_column(const cf_grid *grid, int sides, size_t slot, const strip *s, int p,
                          both_sides w, const cf_moments *moments, vec *sums) {
    both_sides wz, z;
    load_sides(grid, sides, cf_grid_column(grid, p) + slot, wz);
    for (int side = 0; side < sides; side++)
        FOR_STRIP (g)
            wz[side][g] *= w[side][g];
    strip_add_moments(s, wz[0], wz[1], moments->cross_top, sums + cf_cross_offset(moments, p));
    for (int q = p; q < grid->n_columns; q++) {
        load_sides(grid, sides, cf_grid_column(grid, q) + slot, z);
        FOR_STRIP (g)
            z[0][g] = z[0][g] * wz[0][g] + z[1][g] * wz[1][g];
        sums[cf_product_offset(moments, p) + q] += strip_sum(z[0]);
    }
}

CF_INLINE void sweep(const cf_grid *grid, int sides, const cf_weights *weights,
                     const cf_moments *moments, vec *sums) {
    for (size_t slot = 0; slot < grid->length; slot += CF_STRIP * CF_LANES) {
        strip s;
        both_sides w;
        strip_load(&s, grid->x + slot);
        weigh(grid, sides, slot, &s, weights, w);
        strip_add_moments(&s, w[0], w[1], moments->cosine_top, sums);
        for (int p = 0; p < grid->n_columns; p++)
            add_column(grid, sides, slot, &s, p, w, moments, sums);
    }
}

/* Fills in the moments, to the orders that they name. */
void CF_KERNEL(moments)(const cf_grid *grid, const cf_weights *weights, cf_moments *moments) {
    const size_t count = cf_moment_count(moments);
    vec *sums = (vec *)moments->lanes;
    memset(sums, 0, count * sizeof(vec));
    if (grid->sides == 2)
        sweep(grid, 2, weights, moments, sums);
    else
        sweep(grid, 1, weights, moments, sums);
    for (size_t i = 0; i < count; i++)
        moments->sums[i] = sum_lanes(sums[i]);
}
