/* A tree of plane cuts with the pieces that they leave, and its replay on another mesh. Every
 * method searches on a simplified mesh, and cuts the true one by replaying its tree. */
#ifndef PYR_CUT_CUT_TREE_H
#define PYR_CUT_CUT_TREE_H

#include "libcore/cut/options.h"

#define PYR_MAX_REGIONS 12

/* A cut means the same on a simplified mesh and on the true one. */
typedef struct {
    pyr_plane plane;
    pyr_vec3 seed; /* a point of the section, which tells which piece is cut */
    /* Unless it lifts, it opens the regions of the section nearest to these points; with none, all.
     */
    pyr_vec3 regions[PYR_MAX_REGIONS];
    size_t region_count;
    bool lifts; /* it takes off only what stands above the seed */
    /* A cut by two planes frees a stretch of a ring. Each opens only the region at its seed, and
     * the second has the next tag. */
    bool has_second;
    pyr_plane second;
    pyr_vec3 second_seed;
} pyr_cut;

/* How many tags a cut takes. */
static inline uint32_t pyr_cut_planes(const pyr_cut *cut)
{
    return 1 + cut->has_second;
}

/* pyr_mesh_cut_with for such a cut. */
bool pyr_cut_apply(const pyr_cut *cut, const pyr_mesh *mesh, uint32_t tag, bool rough,
                   pyr_meshes *pieces, pyr_error *error);

/* Narrows a cut that has been made to the regions that it opened, so that its plane takes no sliver
 * off whatever it comes to graze after a move or on a finer mesh. It also sets the seed. */
bool pyr_cut_pin_regions(pyr_cut *cut, const pyr_meshes *pieces, uint32_t tag, pyr_error *error);

/* The search for the piece that a cut is meant for. Start from {.distance = INFINITY}, and offer
 * each piece in turn: the one whose section lies nearest to the seed stays. */
typedef struct {
    size_t index;
    double distance;
} pyr_cut_host;

void pyr_cut_host_offer(pyr_cut_host *host, const pyr_cut *cut, const pyr_mesh *piece,
                        size_t index);

typedef struct {
    pyr_mesh mesh;
    uint32_t parent; /* it comes earlier, and its children follow each other; PYR_NONE for a root */
    uint32_t tag;    /* of its cut; 0 for a leaf */
    pyr_cut cut;
} pyr_cut_node;

/* Start from {0}. */
typedef PYR_LIST(pyr_cut_node) pyr_cut_tree;

void pyr_cut_tree_destroy(pyr_cut_tree *tree);

/* Adds a copy of the mesh as a root. */
bool pyr_cut_tree_add_root(pyr_cut_tree *tree, const pyr_mesh *mesh, pyr_error *error);

/* The leaf that a cut is meant for. */
uint32_t pyr_cut_tree_host(const pyr_cut_tree *tree, const pyr_cut *cut);

size_t pyr_cut_tree_leaves(const pyr_cut_tree *tree);

/* Records a cut of a leaf, and takes over its pieces as the last nodes. */
bool pyr_cut_tree_split(pyr_cut_tree *tree, uint32_t leaf, const pyr_cut *cut, uint32_t tag,
                        pyr_meshes *pieces, pyr_error *error);

typedef struct {
    const pyr_decomp_options *options; /* for the regions to keep */
    double sliver;                     /* mm³ that a piece must have */
    uint32_t first_tag; /* unless 0, a plane also dodges flaws in the cuts from this tag on */
    bool snaps;         /* a plane moves into a flat face of the mesh that lies close to it */
    bool keeps_parents; /* otherwise only the leaves keep their meshes */
} pyr_replay_rules;

/* Makes the cuts of `from` on the meshes of `to`, which holds a root for each of its roots. Cuts
 * are numbered from `*next_tag`. A plane dodges a little where finer detail would leave a sliver or
 * a film. `alike` tells whether every piece came apart as before; the nodes of both trees then
 * correspond, provided that the roots come first. If not, a cut may have made fewer pieces, or
 * none. Children whose parent has a tag of 0 are passed over, so that is how a cut is undone. */
bool pyr_cut_tree_replay(const pyr_cut_tree *from, const pyr_replay_rules *rules,
                         uint32_t *next_tag, pyr_cut_tree *to, bool *alike, pyr_error *error);

#endif
