#include "toeplitz.h"

#include <math.h>
#include <string.h>

#include "levinson.h"
#include "memory.h"
#include "simd/kernels.h"

#define INLINE static inline __attribute__((always_inline))

/* One complex number, or two real ones side by side, so that one sweep serves both fields. A lone
 * real number fills both halves. `width` is the doubles in a number: 1 or 2. */
typedef double pair __attribute__((vector_size(16)));

INLINE pair load(const double *source) {
    pair value;
    memcpy(&value, source, sizeof value);
    return value;
}

INLINE void store(double *target, pair value) { memcpy(target, &value, sizeof value); }

INLINE pair number(size_t width, const double *source) {
    return (pair){source[0], source[width - 1]};
}

INLINE pair times(size_t width, pair a, pair b) {
    return width == 1 ? a * b : a[0] * b + (pair){-a[1], a[1]} * (pair){b[1], b[0]};
}

INLINE pair over(size_t width, pair a, pair b) {
    if (width == 1)
        return a / b;
    const double size = fabs(b[0]) + fabs(b[1]); /* keeps |b|^2 in range */
    const pair conjugate = (pair){b[0], -b[1]} / size;
    return times(width, a, conjugate) / times(width, b, conjugate)[0];
}

INLINE pair total(size_t width, pair sums) {
    return width == 1 ? sums + (pair){sums[1], sums[0]} : sums;
}

enum { CHAINS = 4, PADDING = 2 * CHAINS };

/* Each array has PADDING zeros past its end, on which a sweep may run. */
typedef struct {
    double *c_backwards, *r, *f, *b, *x;
} workspace;

/* b is kept flush with its array's end, which makes (0, b) free. */
INLINE cf_status levinson(cf_context *context, size_t width, workspace w, pair e, size_t n,
                          const double *y, size_t y_stride) {
    pair f_sum = {0}, b_sum = {0}, x_sum = {0};
    w.f[0] = w.b[(n - 1) * width] = 1;
    for (size_t k = 0; k < n; k++) {
        const pair f_error = total(width, f_sum);
        const pair alpha = k ? over(width, f_error, e) : f_error;
        const pair beta = k ? over(width, total(width, b_sum), e) : f_error;
        e -= times(width, f_error, beta);
        if (e[0] == 0 && e[1] == 0)
            return CF_SINGULAR;
        const pair mu = over(width, number(width, y + k * y_stride) - total(width, x_sum), e);

        const double *c = w.c_backwards + (n - 1 - k) * width;
        double *b = w.b + (n - 1 - k) * width;
        f_sum = b_sum = x_sum = (pair){0};
#pragma GCC unroll 2
        for (size_t j = 0; j < (k + 1) * width; j += 2) {
            const pair old_f = load(w.f + j), old_b = load(b + j);
            const pair new_f = old_f - times(width, alpha, old_b);
            const pair new_b = old_b - times(width, beta, old_f);
            const pair new_x = load(w.x + j) + times(width, mu, new_b);
            f_sum += times(width, load(c + j), new_f);
            x_sum += times(width, load(c + j), new_x);
            b_sum += times(width, load(w.r + j), new_b);
            store(w.f + j, new_f);
            store(b + j, new_b);
            store(w.x + j, new_x);
        }
        if (cf_should_stop(context, 6.0 * (double)(k + 1)))
            return CF_INTERRUPTED;
    }
    return CF_OK;
}

/* x += mu b, and returns the new x's inner product with c. */
INLINE double advance(double *x, double mu, const double *b, const double *c, size_t count) {
    pair sums[CHAINS] = {{0}};
    for (size_t start = 0; start < count; start += PADDING)
#pragma GCC unroll 4
        for (size_t chain = 0; chain < CHAINS; chain++) {
            const size_t j = start + 2 * chain;
            const pair new_x = load(x + j) + mu * load(b + j);
            sums[chain] += load(c + j) * new_x;
            store(x + j, new_x);
        }
    return total(1, (sums[0] + sums[1]) + (sums[2] + sums[3]))[0];
}

/* For a real symmetric matrix f is b reversed, so that Durbin's step serves for both. */
static cf_status symmetric_levinson(cf_context *context, workspace w, double e, size_t n,
                                    const double *y, size_t y_stride) {
    double b_sum = w.r[0], x_sum = 0;
    w.b[n - 1] = 1;
    for (size_t k = 0; k < n; k++) {
        double *b = w.b + (n - 1 - k);
        if (k) {
            const double beta = fabs(b_sum / e) < CF_TINY_REFLECTION ? 0 : b_sum / e;
            e -= beta * b_sum;
            b[0] = -beta;
            b_sum = context->kernels->reflect(b + 1, k - 1, beta, 1, w.r + 1);
            b_sum += w.r[k] - beta * w.r[0];
        }
        if (e == 0)
            return CF_SINGULAR;
        x_sum = advance(w.x, (y[k * y_stride] - x_sum) / e, b, w.c_backwards + (n - 1 - k), k + 1);
        if (cf_should_stop(context, 3.0 * (double)(k + 1)))
            return CF_INTERRUPTED;
    }
    return CF_OK;
}

INLINE cf_status solve(cf_context *context, size_t width, const double *c, const double *r,
                       size_t n, const double *y, size_t columns, double *x) {
    const size_t room = n * width + PADDING, bytes = width * sizeof(double);
    workspace w;
    void *memory =
        CF_ALLOCATE({&w.c_backwards, room}, {&w.r, room}, {&w.f, room}, {&w.b, room}, {&w.x, room});
    if (!memory)
        return CF_NO_MEMORY;
    /* These hold 0, c_{n-1}, ..., c_1 and r_1, ..., r_{n-1}, 0: what the next step's sums need. */
    memset(w.c_backwards, 0, room * sizeof(double));
    memset(w.r, 0, room * sizeof(double));
    for (size_t k = 1; k < n; k++)
        memcpy(w.c_backwards + (n - k) * width, c + k * width, bytes);
    memcpy(w.r, r + width, (n - 1) * bytes);

    const bool symmetric = width == 1 && !memcmp(c + 1, r + 1, (n - 1) * bytes);
    cf_status status = CF_OK;
    for (size_t column = 0; column < columns && status == CF_OK; column++) {
        memset(w.f, 0, room * sizeof(double));
        memset(w.b, 0, room * sizeof(double));
        memset(w.x, 0, room * sizeof(double));
        const double *side = y + column * width;
        status = symmetric
                     ? symmetric_levinson(context, w, c[0], n, side, columns)
                     : levinson(context, width, w, number(width, c), n, side, columns * width);
        for (size_t k = 0; k < n; k++)
            memcpy(x + (k * columns + column) * width, w.x + k * width, bytes);
    }
    free(memory);
    return status;
}

cf_status cf_solve_toeplitz(cf_context *context, bool is_complex, const double *c, const double *r,
                            size_t n, const double *y, size_t columns, double *x) {
    return is_complex ? solve(context, 2, c, r, n, y, columns, x)
                      : solve(context, 1, c, r, n, y, columns, x);
}
