#include "grid.h"

#include <string.h>

#include "memory.h"
#include "simd/kernels.h"

static cf_grid shape(const cf_kernels *kernels, size_t count, int sides, int n_columns) {
    const size_t filled = (count + sides - 1) / sides;
    return (cf_grid){.count = count,
                     .sides = sides,
                     .filled = filled,
                     .length = cf_round_up(filled, kernels->strip),
                     .n_columns = n_columns};
}

cf_grid cf_plain_grid(const cf_kernels *kernels, size_t count, int n_columns) {
    return shape(kernels, count, 1, n_columns);
}

cf_grid cf_fourier_grid(const cf_kernels *kernels, size_t nobs, size_t pool, int n_columns) {
    const size_t ordinates = (nobs - 1) / 2;
    const bool symmetric = nobs % 2 == 0 && ordinates % pool == 0;
    cf_grid grid = shape(kernels, ordinates / pool, symmetric ? 2 : 1, n_columns);
    grid.nobs = nobs;
    grid.pool = pool;
    return grid;
}

void cf_grid_arrange(const cf_grid *grid, const double *restrict values, double scale,
                     double *restrict arranged) {
    const size_t filled = grid->filled, mirrored = grid->count - filled;
    for (size_t slot = 0; slot < filled; slot++)
        arranged[slot] = scale * values[slot];
    memset(arranged + filled, 0, (grid->length - filled) * sizeof(double));
    if (grid->sides == 1)
        return;
    arranged += grid->length;
    for (size_t slot = 0; slot < mirrored; slot++)
        arranged[slot] = scale * values[grid->count - 1 - slot];
    memset(arranged + mirrored, 0, (grid->length - mirrored) * sizeof(double));
}
