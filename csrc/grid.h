/* Frequencies and their regressors, laid out for the vector kernels.
 *
 * A grid-shaped array has `sides` runs of `length` slots. Where the frequencies are symmetric about
 * pi/2 there are two sides, and a slot of side 1 stands for pi - w of the same slot of side 0, which
 * halves the work on cosines. Slots past `filled` are padding: weight zero, finite regressors. */
#ifndef CF_GRID_H
#define CF_GRID_H

#include "context.h"

typedef struct {
    size_t count;  /* frequencies */
    int sides;     /* 1 or 2 */
    size_t filled; /* slots in use on side 0 */
    size_t length;
    size_t nobs, pool; /* of a Fourier grid */
    int n_columns;     /* regressors other than the cosines */
    double *x;         /* cos w on side 0 */
    double *columns;   /* n_columns grid-shaped arrays */
} cf_grid;

static inline size_t cf_grid_slots(const cf_grid *grid) { return grid->sides * grid->length; }

static inline double *cf_grid_column(const cf_grid *grid, int p) {
    return grid->columns + p * cf_grid_slots(grid);
}

/* The slot of frequency i. */
static inline size_t cf_grid_slot(const cf_grid *grid, size_t i) {
    return i < grid->filled ? i : grid->length + (grid->count - 1 - i);
}

/* The shape for any `count` frequencies. The caller provides and fills x and columns. */
cf_grid cf_plain_grid(const cf_kernels *kernels, size_t count, int n_columns);

/* The shape for the centres of blocks of `pool` Fourier frequencies, j = 1..(nobs - 1) / 2. */
cf_grid cf_fourier_grid(const cf_kernels *kernels, size_t nobs, size_t pool, int n_columns);

/* Copies a value for each frequency, times `scale`, to a grid-shaped array padded with zeros. */
void cf_grid_arrange(const cf_grid *grid, const double *values, double scale, double *arranged);

#endif
