#include "libcore/base/simd.h"

#include <stdatomic.h>
#include <string.h>

#define UNKNOWN (-1)

/* Threads that find it unknown all store the same value, and no result depends on it. */
static atomic_int chosen = UNKNOWN;

static pyr_simd widest_supported(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
        return PYR_SIMD_AVX512;
    if (__builtin_cpu_supports("avx2"))
        return PYR_SIMD_AVX2;
#endif
    return PYR_SIMD_PORTABLE;
}

bool pyr_simd_force(pyr_simd unit)
{
    pyr_simd widest = widest_supported();
    atomic_store(&chosen, unit < widest ? unit : widest);
    return unit <= widest;
}

pyr_simd pyr_simd_unit(void)
{
    if (atomic_load(&chosen) == UNKNOWN) {
        const char *cap = getenv("PYRPACK_SIMD");
        if (!cap || !*cap || strcmp(cap, "avx512") == 0)
            pyr_simd_force(PYR_SIMD_AVX512);
        else
            pyr_simd_force(strcmp(cap, "avx2") == 0 ? PYR_SIMD_AVX2 : PYR_SIMD_PORTABLE);
    }
    return (pyr_simd)atomic_load(&chosen);
}
