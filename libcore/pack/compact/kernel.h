/* The inner loops of the search. Every vector unit gives the same bits, since each works through
 * the same sixteen lanes and adds them up in the same order. */
#ifndef PYR_PACK_COMPACT_KERNEL_H
#define PYR_PACK_COMPACT_KERNEL_H

#include "libcore/pack/compact/samples.h"

#define PYR_COLUMN 32 /* places along z that are scanned at once */

/* How probes are pressed in: the sum of their squared depths, the greatest depth, and half the
 * slope of that sum against shifting the probes and against turning them about the origin. */
typedef struct {
    double energy, depth;
    pyr_vec3 translation, rotation;
    unsigned batches; /* how many were looked at */
} pyr_penetration;

typedef struct {
    /* Presses the probes, moved by `transform`, into the field's solid grown by `margin` mm. */
    void (*penetration)(const pyr_proxy_samples *samples, const pyr_transform *transform,
                        const pyr_sdf *sdf, double margin, pyr_penetration *penetration);
    /* The box around the moved points. */
    pyr_box (*bound)(const pyr_batches *points, const pyr_transform *transform);
    /* Sets sums[k] to the sum of column[offsets[m] + k] over the marks, for each k below
     * PYR_COLUMN. False, with `sums` not set, when none is under `bound`. */
    bool (*scan)(const uint16_t *column, const int offsets[PYR_COARSE_SAMPLES], int bound,
                 uint16_t *sums);
} pyr_compact_kernel;

/* The one for pyr_simd_unit(). */
const pyr_compact_kernel *pyr_compact_kernel_find(void);

#endif
