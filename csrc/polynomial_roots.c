#include "polynomial_roots.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "context.h"

static double norm(cf_complex a) { return a.re * a.re + a.im * a.im; }

static cf_complex minus(cf_complex a, cf_complex b) {
    return (cf_complex){a.re - b.re, a.im - b.im};
}

static cf_complex times(cf_complex a, cf_complex b) {
    return (cf_complex){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static cf_complex inverse(cf_complex a) {
    const double scale = 1 / (norm(a) + DBL_MIN);
    return (cf_complex){a.re * scale, -a.im * scale};
}

/* Moves root i. Returns false if the polynomial is already zero there, to rounding. */
static bool improve(const double *b, int degree, cf_complex *roots, int i) {
    const cf_complex r = roots[i];
    const double size = sqrt(norm(r));
    cf_complex value = {1, 0}, slope = {0, 0};
    double magnitude = 1;
    for (int k = 0; k < degree; k++) {
        slope = times(slope, r);
        slope = (cf_complex){slope.re + value.re, slope.im + value.im};
        value = times(value, r);
        value.re += b[k];
        magnitude = magnitude * size + fabs(b[k]);
    }
    if (sqrt(norm(value)) <= 2 * DBL_EPSILON * magnitude)
        return false;
    cf_complex pull = times(slope, inverse(value));
    for (int other = 0; other < degree; other++)
        if (other != i)
            pull = minus(pull, inverse(minus(r, roots[other])));
    roots[i] = minus(r, inverse(pull));
    return true;
}

void cf_inverse_roots(const double *b, int degree, cf_complex *roots) {
    for (; degree > 0 && b[degree - 1] == 0; degree--)
        roots[degree - 1] = (cf_complex){0, 0};
    if (degree == 0)
        return;
    /* A circle of the roots' mean size, turned so that no two starts are conjugates. */
    const double radius = pow(fabs(b[degree - 1]), 1.0 / degree);
    for (int i = 0; i < degree; i++) {
        const double angle = (2 * CF_PI * i + 0.7) / degree;
        roots[i] = (cf_complex){radius * cos(angle), radius * sin(angle)};
    }
    bool moving = true;
    for (int sweep = 0; sweep < 100 && moving; sweep++) {
        moving = false;
        for (int i = 0; i < degree; i++)
            moving |= improve(b, degree, roots, i);
    }
}

/* The Schur-Cohn test, which is far cheaper than finding the roots. */
static bool all_outside(const double *b, int degree, double *a) {
    memcpy(a, b, degree * sizeof(double));
    for (int k = degree - 1; k >= 0; k--) {
        const double kappa = a[k], scale = 1 / (1 - kappa * kappa);
        if (!(fabs(kappa) < 1))
            return false;
        for (int i = 0, j = k - 1; i <= j; i++, j--) {
            const double low = a[i], high = a[j];
            a[i] = scale * (low - kappa * high);
            a[j] = scale * (high - kappa * low);
        }
    }
    return true;
}

/* Divides out (1 - r z) from the top, which is stable for |r| > 1, and multiplies by (1 - z / conj
 * r). Rebuilding from all the roots instead would lose digits at a high degree. */
static void reflect(cf_complex *a, int degree, cf_complex r) {
    const cf_complex per_r = inverse(r), image = {per_r.re, -per_r.im};
    cf_complex above = {0, 0};
    for (int k = degree; k >= 1; k--) {
        const cf_complex quotient = times(minus(above, a[k - 1]), per_r);
        a[k - 1] = minus(above, times(image, k > 1 ? quotient : (cf_complex){1, 0}));
        above = quotient;
    }
}

double cf_reflect_inner_roots(double *b, int degree, double *scratch) {
    if (all_outside(b, degree, scratch))
        return 0;
    cf_complex *roots = (cf_complex *)scratch, *a = roots + degree;
    cf_inverse_roots(b, degree, roots);
    for (int k = 0; k < degree; k++)
        a[k] = (cf_complex){b[k], 0};
    double log_gain = 0;
    for (int i = 0; i < degree; i++)
        if (norm(roots[i]) > 1) {
            reflect(a, degree, roots[i]);
            log_gain += log(norm(roots[i])) / 2;
        }
    for (int k = 0; k < degree; k++)
        b[k] = a[k].re;
    return log_gain;
}
