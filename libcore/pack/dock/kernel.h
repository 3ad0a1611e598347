/* The inner loops of docking, over 32 neighbouring offsets at once.
 *
 * They work on whole numbers, so every kernel gives the same answer. This header, kernel.c and
 * kernel_x86.c need nothing but base/simd.c and the C library. */
#ifndef PYR_PACK_DOCK_KERNEL_H
#define PYR_PACK_DOCK_KERNEL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "libcore/base/simd.h"

#define PYR_OFFSET_LANES 32
#define PYR_MAX_WEIGHT 255
#define PYR_SUM_BATCH 32    /* so many rows of the widest bed fit 32 bits */
#define PYR_WEIGH_BATCH 256 /* so many of the greatest products fit 31 bits */

/* One cell of a part's depth map. Neither depth is negative. */
typedef struct {
    int32_t at; /* its index in the pile's map, counted from the part's corner */
    int16_t low, high;
} pyr_cell;

/* A stretch of one row of a footprint, as indices like those of its cells. */
typedef struct {
    int32_t from, to;
} pyr_run;

/* In all, lane k stands for the part's corner at map[k], and no value in the map is negative. */
typedef struct {
    /* The max-plus correlation: rests[k] = max(0, map[k + at] - low) over the cells. Returns the
     * bits of `lanes` whose rest is at most `limit`, and stops early when none can be. Only the
     * rests of the lanes returned are set. */
    uint32_t (*rest)(const int16_t *map, const pyr_cell *cells, size_t count, int16_t limit,
                     uint32_t lanes, int16_t rests[PYR_OFFSET_LANES]);

    /* sums[k] = Σ map[k + at]·high, for up to PYR_WEIGH_BATCH cells with weights as `high`. */
    void (*weigh)(const int16_t *map, const pyr_cell *cells, size_t count,
                  int32_t sums[PYR_OFFSET_LANES]);

    /* sums[k] = Σ map[k + to] - map[k + from], for up to PYR_SUM_BATCH runs over running sums. */
    void (*sum)(const int32_t *map, const pyr_run *runs, size_t count,
                uint32_t sums[PYR_OFFSET_LANES]);
} pyr_kernel;

/* The reference is no kernel, but the plain exhaustive loop that the kernels must agree with. */
typedef enum {
    PYR_KERNEL_AUTO,
    PYR_KERNEL_AVX512,
    PYR_KERNEL_AVX2,
    PYR_KERNEL_PORTABLE,
    PYR_KERNEL_REFERENCE
} pyr_kernel_kind;

/* NULL for the reference, and for a unit beyond pyr_simd_unit(). Auto is the fastest. */
const pyr_kernel *pyr_kernel_find(pyr_kernel_kind kind);

/* Only on x86-64. */
extern const pyr_kernel pyr_kernel_avx2, pyr_kernel_avx512;

/* Every kernel's `sum`: compilers vectorise it well for whichever unit the caller targets. */
PYR_ALWAYS_INLINE void pyr_kernel_sum(const int32_t *map, const pyr_run *runs, size_t count,
                                      uint32_t sums[PYR_OFFSET_LANES])
{
    uint32_t totals[PYR_OFFSET_LANES] = {0};
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < PYR_OFFSET_LANES; k++)
            totals[k] += (uint32_t)(map[runs[i].to + k] - map[runs[i].from + k]);
    for (int k = 0; k < PYR_OFFSET_LANES; k++)
        sums[k] = totals[k];
}

/* How many cells a kernel takes between looks at the limit, having done so many. Most offsets are
 * ruled out by the first few cells, and the others tend to last. */
static inline size_t pyr_kernel_stop(size_t done, size_t count)
{
    size_t stop = done + (done < 32 ? 8 : 32);
    return stop < count ? stop : count;
}

#endif
