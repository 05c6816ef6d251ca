/* A cosine series at any frequencies. */
#include "chebyshev.h"
#include "kernels.h"

/* out_j = the sum of a_k cos k w_j over k <= order, where x_j = cos w_j. out may be x. */
void CF_KERNEL(cosine_series)(const double *x, size_t count, const double *a, int order,
                              double *out) {
    enum { WIDTH = CF_STRIP * CF_LANES };
    for (size_t j = 0; j < count; j += WIDTH) {
        const size_t bytes = (count - j < WIDTH ? count - j : WIDTH) * sizeof(double);
        double padded[WIDTH] = {0};
        memcpy(padded, x + j, bytes);
        strip s;
        vec even[CF_STRIP], odd[CF_STRIP];
        strip_load(&s, padded);
        strip_series(&s, a, order, even, odd);
        FOR_STRIP (g)
            even[g] += odd[g];
        memcpy(out + j, even, bytes);
    }
}
