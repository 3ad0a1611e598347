/* Parts of one solid touch all along their cuts, which are seldom quite parallel to a move. The
 * exact pyr_solids_block would find them wedged by hundredths of a millimetre, which rays pass
 * over. */
#include "libcore/joints/blocking.h"

#include "libcore/mesh/tagged.h"
#include "libcore/spatial/ray_grid.h"

#define RAYS_ACROSS 300
#define MIN_RAYS 3 /* fewer may have run along a face on which two parts slide */
#define TOUCH_MM 0.02
#define ASKEW 0.5772 /* radians: keeps rows of rays out of the planes of cuts */

typedef struct {
    pyr_table index; /* from a pair of parts to its place in `pairs` */
    PYR_LIST(struct sighting {
        size_t last_ray;
        int rays;
    })
    pairs;
} tally;

static bool count_ray(tally *seen, pyr_blocking block, size_t ray, pyr_blockings *blocks)
{
    uint32_t *slot = pyr_table_at(&seen->index, pyr_edge_key(block.mover, block.obstacle));
    if (!slot)
        return false;
    if (*slot == PYR_NONE) {
        *slot = (uint32_t)seen->pairs.count;
        return PYR_PUSH(&seen->pairs, (struct sighting){ray, 1});
    }
    struct sighting *pair = &seen->pairs.items[*slot];
    if (pair->last_ray == ray)
        return true;
    pair->last_ray = ray;
    return ++pair->rays != MIN_RAYS || PYR_PUSH(blocks, block);
}

static bool read_rays(const pyr_ray_grid *rays, const pyr_mesh *assembled, double reach,
                      pyr_blockings *blocks)
{
    tally seen = {0};
    bool ok = PYR_RESERVE(&seen.pairs, 1);
    for (size_t ray = 0; ok && ray < (size_t)rays->width * rays->depth; ray++) {
        const pyr_hit *end = rays->hits + rays->first[ray + 1];
        for (const pyr_hit *low = rays->hits + rays->first[ray]; low < end; low++)
            for (const pyr_hit *high = low + 1; ok && high < end && high->z - low->z < reach;
                 high++) {
                pyr_blocking block = {assembled->triangles.items[low->triangle].tag,
                                      assembled->triangles.items[high->triangle].tag};
                if (block.mover != block.obstacle && high->z - low->z > TOUCH_MM)
                    ok = count_ray(&seen, block, ray, blocks);
            }
    }
    pyr_table_destroy(&seen.index);
    PYR_LIST_FREE(&seen.pairs);
    return ok;
}

bool pyr_blockings_find(const pyr_parts *parts, const pyr_indices *members, pyr_vec3 direction,
                        double reach, pyr_blockings *blocks, pyr_error *error)
{
    pyr_transform upright = pyr_transform_then(pyr_rotation_upright(direction),
                                               pyr_rotation_about((pyr_vec3){0, 0, 1}, ASKEW));
    pyr_mesh assembled = {0};
    pyr_ray_grid rays = {0};
    bool ok = true;
    for (const uint32_t *part = members->items; ok && part < members->items + members->count;
         part++)
        ok = pyr_mesh_append_tagged(&assembled, &parts->items[*part].mesh, &upright, *part, error);
    pyr_box box = pyr_mesh_box(&assembled, NULL);
    pyr_vec3 size = pyr_box_size(box);
    /* Hits hold their heights as floats, which are fine enough only near the origin. */
    pyr_transform centred = pyr_translation(pyr_scale(pyr_box_centre(box), -1));
    ok = ok &&
         pyr_ray_grid_cast(&rays, &assembled, &centred, pyr_max(size.x, size.y) / RAYS_ACROSS,
                           error) &&
         (read_rays(&rays, &assembled, reach, blocks) || pyr_no_memory(error));
    pyr_ray_grid_destroy(&rays);
    pyr_mesh_destroy(&assembled);
    return ok;
}
