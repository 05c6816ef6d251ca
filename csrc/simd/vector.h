/* The vector type of one build, in the vector extensions of GCC and Clang.
 *
 * Only the files of this folder include it. They are compiled once for each instruction set, with
 * CF_TARGET naming the build. */
#ifndef CF_VECTOR_H
#define CF_VECTOR_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#if defined(__SSE2__)
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

/* Defining CF_LANES by hand runs one build's geometry on another's instructions, for tests. */
#ifndef CF_LANES
#if defined(__AVX512F__)
#define CF_LANES 8
#elif defined(__AVX2__)
#define CF_LANES 4
#else
#define CF_LANES 2
#endif
#endif

/* A strip is the vectors that advance together through a recurrence: enough to hide the latency of
 * a multiply-add, and few enough for two terms of each to stay in the 16 or 32 registers. */
#if CF_LANES == 8 || defined(__aarch64__)
#define CF_STRIP 8
#else
#define CF_STRIP 6
#endif
#define FOR_VECTORS(g, count) _Pragma("GCC unroll 16") for (int g = 0; g < (count); g++)
#define FOR_STRIP(g) FOR_VECTORS (g, CF_STRIP)

#define CF_INLINE static inline __attribute__((always_inline))

typedef double vec __attribute__((vector_size(8 * CF_LANES)));
typedef uint64_t bits __attribute__((vector_size(8 * CF_LANES)));

CF_INLINE vec splat(double value) { return value - (vec){0}; }

CF_INLINE vec load(const double *source) {
    vec v;
    memcpy(&v, source, sizeof v);
    return v;
}

CF_INLINE void store(double *target, vec v) { memcpy(target, &v, sizeof v); }

/* The first `count` lanes from memory, and `fill` in the rest. */
CF_INLINE vec load_some(const double *source, size_t count, double fill) {
    if (count >= CF_LANES)
        return load(source);
    vec v = splat(fill);
    for (size_t lane = 0; lane < count; lane++)
        v[lane] = source[lane];
    return v;
}

CF_INLINE void store_some(double *target, size_t count, vec v) {
    if (count >= CF_LANES) {
        store(target, v);
        return;
    }
    for (size_t lane = 0; lane < count; lane++)
        target[lane] = v[lane];
}

/* 0, 1, 2, ... */
CF_INLINE vec lane_numbers(void) {
    vec v;
    for (int lane = 0; lane < CF_LANES; lane++)
        v[lane] = lane;
    return v;
}

CF_INLINE double sum_lanes(vec v) {
    double sum = v[0] + v[1];
    for (int lane = 2; lane < CF_LANES; lane += 2)
        sum += v[lane] + v[lane + 1];
    return sum;
}

/* v where the comparison holds, and 0 elsewhere. */
#define keep_where(comparison, v) ((vec)((bits)(comparison) & (bits)(v)))

CF_INLINE vec vec_abs(vec v) { return (vec)((bits)v << 1 >> 1); }

/* Compilers do not derive these instructions from portable code. None is meant for NaN. */
#if CF_LANES == 8 && defined(__AVX512F__)
#define vec_min(a, b) ((vec)_mm512_min_pd(a, b))
#define vec_max(a, b) ((vec)_mm512_max_pd(a, b))
#define vec_sqrt(a) ((vec)_mm512_sqrt_pd(a))
#elif CF_LANES == 4 && defined(__AVX2__)
#define vec_min(a, b) ((vec)_mm256_min_pd(a, b))
#define vec_max(a, b) ((vec)_mm256_max_pd(a, b))
#define vec_sqrt(a) ((vec)_mm256_sqrt_pd(a))
#elif CF_LANES == 2 && defined(__SSE2__)
#define vec_min(a, b) ((vec)_mm_min_pd(a, b))
#define vec_max(a, b) ((vec)_mm_max_pd(a, b))
#define vec_sqrt(a) ((vec)_mm_sqrt_pd(a))
#elif CF_LANES == 2 && defined(__aarch64__)
#define vec_min(a, b) ((vec)vminq_f64(a, b))
#define vec_max(a, b) ((vec)vmaxq_f64(a, b))
#define vec_sqrt(a) ((vec)vsqrtq_f64(a))
#else
#define vec_min(a, b) (keep_where((a) < (b), a) + keep_where((a) >= (b), b))
#define vec_max(a, b) (keep_where((a) > (b), a) + keep_where((a) <= (b), b))
CF_INLINE vec vec_sqrt(vec v) {
    for (int lane = 0; lane < CF_LANES; lane++)
        v[lane] = __builtin_sqrt(v[lane]);
    return v;
}
#endif

#if CF_LANES == 8
#define LANES_REVERSED 7, 6, 5, 4, 3, 2, 1, 0
#elif CF_LANES == 4
#define LANES_REVERSED 3, 2, 1, 0
#else
#define LANES_REVERSED 1, 0
#endif

CF_INLINE vec reversed(vec v) {
#ifdef __clang__
    return __builtin_shufflevector(v, v, LANES_REVERSED);
#else
    return __builtin_shuffle(v, (bits){LANES_REVERSED});
#endif
}

CF_INLINE double min_lanes(vec v) {
    double least = v[0];
    for (int lane = 1; lane < CF_LANES; lane++)
        least = v[lane] < least ? v[lane] : least;
    return least;
}

CF_INLINE double max_lanes(vec v) { return -min_lanes(-v); }

#endif
