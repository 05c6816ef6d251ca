/* Roots of b(z) = 1 + b_1 z + ... + b_K z^K, whose b_1..b_K are passed.
 *
 * They are handled as inverses r, with b(z) = prod (1 - r z), so a zero b_K is no special case. A
 * root outside the unit circle has |r| < 1. */
#ifndef CF_POLYNOMIAL_ROOTS_H
#define CF_POLYNOMIAL_ROOTS_H

/* Not C's complex type, which Windows lacks and whose products check for NaN. */
typedef struct {
    double re, im;
} cf_complex;

/* All K inverse roots, by Aberth's (1973) simultaneous iteration. */
void cf_inverse_roots(const double *b, int degree, cf_complex *roots);

/* Replaces each root inside the circle by its mirror image. Returns the logarithm of the factor by
 * which |b| fell on the circle. Needs 4 (K + 1) doubles of scratch. */
double cf_reflect_inner_roots(double *b, int degree, double *scratch);

#endif
