/* The portable kernel. Its loops have a fixed length, so compilers turn them into SSE2 or NEON. */
#include "libcore/pack/dock/kernel.h"

static uint32_t rest_portable(const int16_t *map, const pyr_cell *cells, size_t count,
                              int16_t limit, uint32_t lanes, int16_t rests[PYR_OFFSET_LANES])
{
    int16_t highest[PYR_OFFSET_LANES];
    for (int k = 0; k < PYR_OFFSET_LANES; k++)
        highest[k] = lanes >> k & 1 ? 0 : INT16_MAX;

    for (size_t i = 0; i < count;) {
        for (size_t stop = pyr_kernel_stop(i, count); i < stop; i++) {
            const int16_t *under = map + cells[i].at;
            int16_t low = cells[i].low;
            for (int k = 0; k < PYR_OFFSET_LANES; k++) {
                int16_t rest = (int16_t)(under[k] - low);
                highest[k] = rest > highest[k] ? rest : highest[k];
            }
        }
        int16_t lowest = INT16_MAX;
        for (int k = 0; k < PYR_OFFSET_LANES; k++)
            lowest = highest[k] < lowest ? highest[k] : lowest;
        if (lowest > limit)
            return 0;
    }
    for (int k = 0; k < PYR_OFFSET_LANES; k++) {
        rests[k] = highest[k];
        lanes &= ~((uint32_t)(highest[k] > limit) << k);
    }
    return lanes;
}

static void weigh_portable(const int16_t *map, const pyr_cell *cells, size_t count,
                           int32_t sums[PYR_OFFSET_LANES])
{
    int32_t totals[PYR_OFFSET_LANES] = {0};
    for (size_t i = 0; i < count; i++) {
        const int16_t *under = map + cells[i].at;
        int16_t weight = cells[i].high;
        for (int k = 0; k < PYR_OFFSET_LANES; k++)
            totals[k] += under[k] * weight;
    }
    for (int k = 0; k < PYR_OFFSET_LANES; k++)
        sums[k] = totals[k];
}

static void sum_portable(const int32_t *map, const pyr_run *runs, size_t count,
                         uint32_t sums[PYR_OFFSET_LANES])
{
    pyr_kernel_sum(map, runs, count, sums);
}

const pyr_kernel *pyr_kernel_find(pyr_kernel_kind kind)
{
    static const pyr_kernel portable = {rest_portable, weigh_portable, sum_portable};
#ifdef __x86_64__
    bool any = kind == PYR_KERNEL_AUTO;
    if ((any || kind == PYR_KERNEL_AVX512) && pyr_simd_unit() >= PYR_SIMD_AVX512)
        return &pyr_kernel_avx512;
    if ((any || kind == PYR_KERNEL_AVX2) && pyr_simd_unit() >= PYR_SIMD_AVX2)
        return &pyr_kernel_avx2;
#endif
    return kind == PYR_KERNEL_AUTO || kind == PYR_KERNEL_PORTABLE ? &portable : NULL;
}
