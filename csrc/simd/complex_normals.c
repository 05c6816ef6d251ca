/* Complex Gaussian variates by Box and Muller's method, which has no branch and so vectorises. */
#include "elementary.h"
#include "kernels.h"

enum { WIDTH = CF_STRIP * CF_LANES };

CF_INLINE void transform(const double *radial, const double *angular, const double *sd,
                         size_t count, double *restrict pairs) {
    vec radius[CF_STRIP], cosine[CF_STRIP], sine[CF_STRIP];
    FOR_STRIP (g) {
        const size_t at = (size_t)g * CF_LANES < count ? g * CF_LANES : 0;
        radius[g] = 1 - load_some(radial + at, count - at, 0);
        const vec half_turns = 2 * load_some(angular + at, count - at, 0) - 1;
        cosine[g] = 0.5 - vec_abs(half_turns);
        sine[g] = vec_max(vec_min(half_turns, 1 - half_turns), -1 - half_turns);
    }
    strip_log(radius, radius);
    strip_sinpi(cosine);
    strip_sinpi(sine);
    double real[WIDTH], imaginary[WIDTH];
    FOR_STRIP (g) {
        radius[g] = vec_sqrt(-2 * radius[g]);
        store(real + g * CF_LANES, radius[g] * cosine[g]);
        store(imaginary + g * CF_LANES, radius[g] * sine[g]);
    }
    for (size_t j = 0; j < count; j++) {
        pairs[2 * j] = sd[j] * real[j];
        pairs[2 * j + 1] = sd[j] * imaginary[j];
    }
}

/* From 2 count uniforms on [0, 1) to `count` pairs of independent N(0, sd_j^2) variates. */
void CF_KERNEL(complex_normals)(const double *uniforms, const double *sd, size_t count,
                                double *pairs) {
    size_t j = 0;
    for (; j + WIDTH <= count; j += WIDTH)
        transform(uniforms + j, uniforms + count + j, sd + j, WIDTH, pairs + 2 * j);
    if (j < count)
        transform(uniforms + j, uniforms + count + j, sd + j, count - j, pairs + 2 * j);
}
