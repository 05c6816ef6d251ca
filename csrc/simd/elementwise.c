/* Logarithms and powers of arrays. `out` may be `values`. */
#include "elementary.h"
#include "kernels.h"

enum { WIDTH = CF_STRIP * CF_LANES };

/* value^power, and 0 for a value of 0. The count is a whole number of strips. */
void CF_KERNEL(powers)(const double *values, size_t count, double power, double *out) {
    for (size_t j = 0; j < count; j += WIDTH) {
        vec given[CF_STRIP], t[CF_STRIP];
        FOR_STRIP (g)
            given[g] = load(values + j + g * CF_LANES);
        strip_log(given, t);
        FOR_STRIP (g)
            t[g] *= power / CF_LN2;
        strip_exp2(t);
        FOR_STRIP (g)
            store(out + j + g * CF_LANES, keep_where(given[g] > 0, t[g]));
    }
}

/* scale ln value. The count is a whole number of strips. */
void CF_KERNEL(logarithms)(const double *values, size_t count, double scale, double *out) {
    for (size_t j = 0; j < count; j += WIDTH) {
        vec t[CF_STRIP];
        FOR_STRIP (g)
            t[g] = load(values + j + g * CF_LANES);
        strip_log(t, t);
        FOR_STRIP (g)
            store(out + j + g * CF_LANES, scale * t[g]);
    }
}
