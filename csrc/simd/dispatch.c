/* Finds the builds that this processor and operating system can run. */
#include "kernels.h"

extern const cf_kernels cf_kernels_baseline;

#ifdef CF_X86_BUILDS
#include <cpuid.h>

extern const cf_kernels cf_kernels_avx2, cf_kernels_avx512;

static bool has_all(unsigned flags, unsigned wanted) { return (flags & wanted) == wanted; }

/* Asks the processor directly: __builtin_cpu_supports needs a runtime that some toolchains lack. */
static int count_supported(void) {
    const unsigned avx_state = 0x06, avx512_state = 0xe6;
    unsigned a, b, c, d, saved_state;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !has_all(c, bit_OSXSAVE | bit_AVX | bit_FMA))
        return 1;
    /* Wide registers are usable only if the operating system saves them. */
    __asm__("xgetbv" : "=a"(saved_state), "=d"(d) : "c"(0));
    if (!has_all(saved_state, avx_state) || !__get_cpuid_count(7, 0, &a, &b, &c, &d) ||
        !has_all(b, bit_AVX2))
        return 1;
    return has_all(saved_state, avx512_state) && has_all(b, bit_AVX512F | bit_AVX512DQ) ? 3 : 2;
}

static const cf_kernels *const builds[] = {&cf_kernels_baseline, &cf_kernels_avx2,
                                           &cf_kernels_avx512};
#else
static int count_supported(void) { return 1; }

static const cf_kernels *const builds[] = {&cf_kernels_baseline};
#endif

const cf_kernels *cf_supported_kernels(int index) {
    return index >= 0 && index < count_supported() ? builds[index] : NULL;
}
