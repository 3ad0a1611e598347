/* Points that fill a solid, and the bases that can carry them. */
#ifndef PYR_CUT_COVER_SAMPLES_H
#define PYR_CUT_COVER_SAMPLES_H

#include "libcore/base/runtime.h"
#include "libcore/mesh/triangulate.h"
#include "libcore/spatial/ray_grid.h"

/* Base `level` of view `view` has the number view·PYR_BASE_LEVELS + level. */
#define PYR_BASE_LEVELS 24

/* The levels from `first` up to but not including `end` carry a sample: its way down to them stays
 * inside the solid. Those from `end` on lie above it. */
typedef struct {
    uint8_t first, end;
} pyr_carriers;

/* The piece of a ray that passes through one sample's cube. A ray's pieces follow each other. */
typedef struct {
    uint32_t ray, sample;
    float low, high;
} pyr_crossing;

/* The solid, seen with one direction as up. */
typedef struct {
    pyr_vec3 up;
    double levels[PYR_BASE_LEVELS]; /* the heights of the bases, from the lowest point up */
    pyr_carriers *carriers;         /* of each sample */
    PYR_LIST(pyr_crossing) passages;
} pyr_cover_view;

/* Start from {0}. */
typedef struct {
    double pitch;
    pyr_points points;
    pyr_edges links; /* between neighbours; they join all the points */
    PYR_LIST(pyr_cover_view) views;
} pyr_samples;

/* Takes about `count` samples, or more in thin walls, and looks at them along the solid's own axes
 * and flats and `directions` others, each both ways. Too thin a solid gets no samples. */
bool pyr_samples_take(pyr_samples *samples, const pyr_mesh *mesh, size_t count, int directions,
                      const pyr_runtime *runtime, pyr_error *error);
void pyr_samples_destroy(pyr_samples *samples);

static inline pyr_plane pyr_samples_base(const pyr_samples *samples, uint32_t base)
{
    const pyr_cover_view *view = &samples->views.items[base / PYR_BASE_LEVELS];
    return (pyr_plane){view->up, view->levels[base % PYR_BASE_LEVELS]};
}

static inline bool pyr_samples_carried(const pyr_samples *samples, uint32_t base, size_t sample)
{
    pyr_carriers by = samples->views.items[base / PYR_BASE_LEVELS].carriers[sample];
    return by.first <= base % PYR_BASE_LEVELS && base % PYR_BASE_LEVELS < by.end;
}

#endif
