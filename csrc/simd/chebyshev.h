/* Cosine sums over a strip of frequencies, without evaluating a cosine.
 *
 * Everything rests on cos (k+2)w = 2 cos 2w cos kw - cos (k-2)w. Stepping by two keeps even and odd
 * k apart, and those terms are the same at pi - w but for the sign of the odd ones. The rounding of
 * x = cos w costs at most k^2 epsilon in cos kw, and that only near 0, pi/2 and pi. */
#ifndef CF_CHEBYSHEV_H
#define CF_CHEBYSHEV_H

#include "vector.h"

typedef struct {
    vec x[CF_STRIP];      /* cos w */
    vec factor[CF_STRIP]; /* 2 cos 2w */
} strip;

CF_INLINE void strip_load(strip *s, const double *x) {
    FOR_STRIP (g) {
        s->x[g] = load(x + g * CF_LANES);
        s->factor[g] = 4 * s->x[g] * s->x[g] - 2;
    }
}

/* Clenshaw's recurrence over a[top], a[top - 2], ... down to a[0] or a[1]: its last two terms. */
CF_INLINE void clenshaw(const strip *s, const double *a, int top, vec *last, vec *before) {
    vec b0[CF_STRIP], b1[CF_STRIP];
    const bool odd_length = top / 2 % 2 == 0;
    FOR_STRIP (g) {
        b0[g] = splat(odd_length ? a[top] : 0);
        b1[g] = splat(0);
    }
    for (int k = odd_length ? top - 2 : top; k >= 2; k -= 4) {
        FOR_STRIP (g)
            b1[g] = s->factor[g] * b0[g] + (a[k] - b1[g]);
        FOR_STRIP (g)
            b0[g] = s->factor[g] * b1[g] + (a[k - 2] - b0[g]);
    }
    FOR_STRIP (g) {
        last[g] = b0[g];
        before[g] = b1[g];
    }
}

/* The sum of a_k cos kw over k <= order is even + odd at w, and even - odd at pi - w. */
CF_INLINE void strip_series(const strip *s, const double *a, int order, vec *even, vec *odd) {
    vec last[CF_STRIP], before[CF_STRIP];
    clenshaw(s, a, order & ~1, last, before);
    FOR_STRIP (g) {
        even[g] = last[g] - 0.5 * s->factor[g] * before[g];
        odd[g] = splat(0);
    }
    if (order == 0)
        return;
    clenshaw(s, a, (order - 1) | 1, last, before);
    FOR_STRIP (g)
        odd[g] = s->x[g] * (last[g] - before[g]);
}

CF_INLINE vec strip_sum(const vec *v) {
    vec sum = v[0] + v[1];
#pragma GCC unroll 4
    for (int g = 2; g < CF_STRIP; g += 2)
        sum += v[g] + v[g + 1];
    return sum;
}

/* Adds the recurrence's terms to sums[k], sums[k + 2], ... up to sums[top]. */
CF_INLINE void add_terms(const strip *s, vec *term, vec *other, int k, int top, vec *sums) {
    sums[k] += strip_sum(term);
    for (k += 2; k + 2 <= top; k += 4) {
        FOR_STRIP (g)
            other[g] = s->factor[g] * term[g] - other[g];
        sums[k] += strip_sum(other);
        FOR_STRIP (g)
            term[g] = s->factor[g] * other[g] - term[g];
        sums[k + 2] += strip_sum(term);
    }
    if (k <= top) {
        FOR_STRIP (g)
            other[g] = s->factor[g] * term[g] - other[g];
        sums[k] += strip_sum(other);
    }
}

/* Adds to sums[k], k <= top, the weights at w and at pi - w times their cosines of order k. The
 * weights ride inside the recurrence, so a term costs one multiply-add and one addition. */
CF_INLINE void strip_add_moments(const strip *s, const vec *at_w, const vec *at_mirror, int top,
                                 vec *sums) {
    vec term[CF_STRIP], before[CF_STRIP];
    FOR_STRIP (g) {
        term[g] = at_w[g] + at_mirror[g];
        before[g] = 0.5 * s->factor[g] * term[g];
    }
    add_terms(s, term, before, 0, top, sums);
    if (top == 0)
        return;
    FOR_STRIP (g)
        before[g] = term[g] = (at_w[g] - at_mirror[g]) * s->x[g];
    add_terms(s, term, before, 1, top, sums);
}

#endif
