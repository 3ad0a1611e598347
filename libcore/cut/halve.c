#include "libcore/cut/halve.h"

#include "libcore/mesh/hull.h"

/* Planes that are tried, from the middle outwards over this fraction of the length. */
#define TRIES 21
#define SPREAD 0.7

/* The volume of the smallest piece; 0 if nothing was cut or a region to keep was. */
static double smallest_of(const pyr_meshes *pieces, const pyr_decomp_options *options, uint32_t tag)
{
    double smallest = pieces->count > 1 ? INFINITY : 0;
    for (size_t i = 0; i < pieces->count; i++)
        smallest = pyr_cut_spoils_keeps(options, &pieces->items[i], tag)
                       ? 0
                       : pyr_min(smallest, pyr_mesh_volume(&pieces->items[i]));
    return smallest;
}

bool pyr_cut_in_halves(pyr_cut_tree *tree, uint32_t leaf, const pyr_decomp_options *options,
                       double sliver, uint32_t tag, pyr_error *error)
{
    const pyr_mesh *solid = &tree->items[leaf].mesh;
    pyr_mesh hull = {0};
    pyr_transform axes = {0};
    bool ok =
        pyr_hull(&solid->vertices, &hull, error) && pyr_hull_tightest_rotation(&hull, &axes, error);
    pyr_box box = pyr_mesh_box(&hull, &axes);
    pyr_mesh_destroy(&hull);
    pyr_meshes best = {0};
    pyr_cut chosen = {0};
    double largest = 0;
    for (int i = 0; ok && i < TRIES && largest < sliver; i++) {
        int steps = i % 2 ? (i + 1) / 2 : -i / 2;
        double offset = box.min.x + (0.5 + SPREAD * steps / TRIES) * (box.max.x - box.min.x);
        pyr_cut cut = {.plane = {axes.row[0], offset}};
        pyr_meshes pieces = {0};
        ok = pyr_cut_apply(&cut, solid, tag, false, &pieces, error);
        double smallest = ok ? smallest_of(&pieces, options, tag) : 0;
        pyr_meshes_destroy(smallest > largest ? &best : &pieces);
        if (smallest > largest) {
            largest = smallest;
            best = pieces;
            chosen = cut;
        }
    }
    if (ok && !best.count)
        ok = pyr_fail(error, "no cut makes it fit the bed%s",
                      options->keep_count ? " and stays clear of --keep" : "");
    ok = ok && pyr_cut_pin_regions(&chosen, &best, tag, error) &&
         pyr_cut_tree_split(tree, leaf, &chosen, tag, &best, error);
    pyr_meshes_destroy(&best);
    return ok;
}
