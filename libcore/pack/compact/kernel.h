/* The inner loops of the search. Every vector unit gives the same bits, since each works through
 * the same sixteen lanes and adds them up in the same order. */
#ifndef PYR_PACK_COMPACT_KERNEL_H
#define PYR_PACK_COMPACT_KERNEL_H

#include "libcore/base/float4.h"
#include "libcore/pack/compact/samples.h"

#define PYR_COLUMN 32 /* places along z that are scanned at once */

#define PYR_MAX_CAPS 6 /* of one body that can drift */

/* A cap whose plane has drifted. It takes the samples near it along. */
typedef struct {
    /* From a sample to (u, v, h). The cap is the disc u² + v² < 2 at h = 0. It takes a sample along
     * by the fraction `width` - |h|, between 0 and 1, of its rise drift·(u, v, 1). */
    pyr_float4 row[3];
    float width;
    uint32_t cut;
    pyr_float4 drift;     /* mm */
    pyr_float4 direction; /* in which that moves a sample, in the field's frame */
    pyr_vec3 gradient;    /* against the drift, like those of pyr_penetration */
} pyr_drifting_cap;

/* The caps of the samples' body and of the field's. */
typedef struct {
    int count;
    float slack; /* mm that any of them has drifted, at most */
    pyr_drifting_cap items[2 * PYR_MAX_CAPS];
} pyr_drifting_caps;

/* The sum of the samples' squared depths, the greatest depth, and half the gradient of that sum
 * against translating the samples and against rotating them about the origin. */
typedef struct {
    double energy, depth;
    pyr_vec3 translation, rotation;
    unsigned batches; /* how many were looked at */
} pyr_penetration;

typedef struct {
    /* Of the samples, moved by `transform`, into the field's solid grown by `margin` mm. */
    void (*penetration)(const pyr_proxy_samples *samples, const pyr_transform *transform,
                        const pyr_sdf *sdf, double margin, pyr_drifting_caps *caps,
                        pyr_penetration *penetration);
    /* The box around the moved points. */
    pyr_box (*bound)(const pyr_batches *points, const pyr_transform *transform);
    /* Sets sums[k] to the sum of column[offsets[m] + k] over the samples, for each k below
     * PYR_COLUMN. False, with `sums` not set, when none is under `bound`. */
    bool (*scan)(const uint16_t *column, const int offsets[PYR_COARSE_SAMPLES], int bound,
                 uint16_t *sums);
} pyr_compact_kernel;

/* The one for pyr_simd_unit(). */
const pyr_compact_kernel *pyr_compact_kernel_find(void);

#endif
