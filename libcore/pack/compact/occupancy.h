/* A coarse map of how crowded a pile is, and a scan of it for places where a body nearly fits. */
#ifndef PYR_PACK_COMPACT_OCCUPANCY_H
#define PYR_PACK_COMPACT_OCCUPANCY_H

#include "libcore/base/random.h"
#include "libcore/pack/compact/penalty.h"

/* Start from {0}. */
typedef struct {
    double cell;           /* mm */
    int size[3];           /* cells, with a rim; they run along z first */
    uint16_t *crowding;    /* the sum over the bodies of how deep in each a cell lies */
    pyr_transform *mapped; /* the pose in which each body is on the map */
    bool *on_map;
    /* Unit normals of flat faces of the body that is being placed, in its proxy's frame. There may
     * be none. */
    const pyr_vec3 *faces;
    uint32_t face_count;
} pyr_occupancy;

/* For models whose lid is no higher than `height` mm. */
bool pyr_occupancy_create(pyr_occupancy *occupancy, const pyr_compaction_problem *problem,
                          double height, pyr_error *error);
void pyr_occupancy_destroy(pyr_occupancy *occupancy);

/* Brings the map up to date, tries `rotations` orientations of the body at every cell of a random
 * window, and fills `poses` with the best place for each of the best `most`. Returns how many. */
size_t pyr_occupancy_find_gaps(pyr_occupancy *occupancy, pyr_penalty_model *model, uint32_t body,
                               int rotations, pyr_random *random, pyr_transform *poses,
                               size_t most);

#define PYR_MAX_GAPS 32

#endif
