/* Each docking kernel against the plain formula. This test needs only the C library, so that it
 * can be cross-built and run under an emulator. */
#include <stdio.h>

#include "libcore/base/random.h"
#include "libcore/pack/dock/kernel.h"

#define MAP_SIZE 1024
#define CASES 600

typedef struct {
    int16_t map[MAP_SIZE + PYR_OFFSET_LANES];
    pyr_cell cells[PYR_WEIGH_BATCH];
    size_t count;
    uint32_t lanes;
} example;

/* Every fifth example holds the greatest values, where a sum would overflow first. */
static void make_example(example *e, pyr_random *random, int index)
{
    bool extreme = index % 5 == 0;
    uint32_t depth = index % 2 ? 200 : INT16_MAX + 1;
    for (size_t i = 0; i < MAP_SIZE + PYR_OFFSET_LANES; i++)
        e->map[i] = (int16_t)(extreme ? INT16_MAX : pyr_random_below(random, depth));
    e->count = extreme ? PYR_WEIGH_BATCH : pyr_random_below(random, PYR_WEIGH_BATCH + 1);
    for (size_t i = 0; i < e->count; i++) {
        e->cells[i].at = (int32_t)pyr_random_below(random, MAP_SIZE);
        e->cells[i].low = (int16_t)pyr_random_below(random, depth);
        e->cells[i].high = (int16_t)(extreme ? PYR_MAX_WEIGHT : pyr_random_below(random, 256));
    }
    e->lanes = index % 3 ? UINT32_MAX : (uint32_t)pyr_random_next(random);
}

static bool agrees(const pyr_kernel *kernel, const example *e, pyr_random *random)
{
    int rests[PYR_OFFSET_LANES] = {0};
    int64_t sums[PYR_OFFSET_LANES] = {0};
    for (int k = 0; k < PYR_OFFSET_LANES; k++) {
        for (size_t i = 0; i < e->count; i++) {
            int under = e->map[k + e->cells[i].at];
            rests[k] = under - e->cells[i].low > rests[k] ? under - e->cells[i].low : rests[k];
            sums[k] += (int64_t)under * e->cells[i].high;
        }
    }
    /* A limit at or just under one of the rests splits the lanes. */
    int limit = rests[pyr_random_below(random, PYR_OFFSET_LANES)];
    limit -= limit > 0 && pyr_random_below(random, 2);

    int16_t found[PYR_OFFSET_LANES];
    int32_t weighed[PYR_OFFSET_LANES];
    uint32_t lanes = kernel->rest(e->map, e->cells, e->count, (int16_t)limit, e->lanes, found);
    kernel->weigh(e->map, e->cells, e->count, weighed);
    for (int k = 0; k < PYR_OFFSET_LANES; k++) {
        bool wanted = (e->lanes >> k & 1) && rests[k] <= limit;
        if (wanted != (lanes >> k & 1) || (wanted && found[k] != rests[k]) || weighed[k] != sums[k])
            return false;
    }
    return true;
}

static bool sums_agree(const pyr_kernel *kernel, const example *e)
{
    int32_t running[MAP_SIZE + PYR_OFFSET_LANES] = {0};
    for (size_t i = 1; i < MAP_SIZE + PYR_OFFSET_LANES; i++)
        running[i] = running[i - 1] + e->map[i - 1];
    pyr_run runs[PYR_SUM_BATCH];
    size_t count = e->count < PYR_SUM_BATCH ? e->count : PYR_SUM_BATCH;
    for (size_t i = 0; i < count; i++)
        runs[i] = (pyr_run){e->cells[i].at - e->cells[i].at % 16, e->cells[i].at};
    uint32_t sums[PYR_OFFSET_LANES];
    kernel->sum(running, runs, count, sums);
    for (int k = 0; k < PYR_OFFSET_LANES; k++) {
        for (size_t i = 0; i < count; i++)
            for (int32_t at = runs[i].from; at < runs[i].to; at++)
                sums[k] -= (uint32_t)e->map[k + at];
        if (sums[k] != 0)
            return false;
    }
    return true;
}

PYR_SIMD_PROCEDURE(square, (const float *x, pyr_lanes *squares), (x, squares))
{
    for (int l = 0; l < PYR_LANES; l++)
        squares->of[l] = x[l] * x[l];
}

PYR_SIMD_FUNCTION(double, sum_of_squares, (const float *x), (x))
{
    pyr_lanes squares;
    square(x, &squares);
    return pyr_lanes_sum(&squares);
}

/* Forcing a unit must reach both the docking kernels and the vectorised loops. */
static bool can_be_forced(pyr_simd unit, pyr_kernel_kind kind)
{
    const float x[PYR_LANES] = {1, 2, 3, [PYR_LANES - 1] = 4};
    if (!pyr_simd_force(unit))
        return pyr_simd_unit() < unit && !pyr_kernel_find(kind);
    return pyr_simd_unit() == unit && sum_of_squares(x) == 30 &&
           pyr_kernel_find(PYR_KERNEL_AUTO) == pyr_kernel_find(kind);
}

int main(void)
{
    static const char *const names[] = {"auto", "avx512", "avx2", "portable"};
    setenv("PYRPACK_SIMD", "portable", 1);
    int failures = pyr_simd_unit() != PYR_SIMD_PORTABLE || pyr_kernel_find(PYR_KERNEL_AVX2);
    failures += !can_be_forced(PYR_SIMD_PORTABLE, PYR_KERNEL_PORTABLE);
    failures += !can_be_forced(PYR_SIMD_AVX2, PYR_KERNEL_AVX2);
    failures += !can_be_forced(PYR_SIMD_AVX512, PYR_KERNEL_AVX512);
    if (failures)
        puts("the vector unit cannot be forced");
    for (int kind = PYR_KERNEL_AVX512; kind <= PYR_KERNEL_PORTABLE; kind++) {
        const pyr_kernel *kernel = pyr_kernel_find((pyr_kernel_kind)kind);
        pyr_random random = {1};
        int wrong = 0;
        for (int i = 0; kernel && i < CASES; i++) {
            example e;
            make_example(&e, &random, i);
            wrong += !agrees(kernel, &e, &random) || !sums_agree(kernel, &e);
        }
        printf("%s: %s\n", names[kind], !kernel ? "not on this processor" : wrong ? "WRONG" : "ok");
        failures += wrong;
    }
    return failures > 0;
}
