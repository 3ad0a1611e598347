/* Plane cuts that follow the boundaries between the parts of a cover. */
#ifndef PYR_CUT_COVER_PLANES_H
#define PYR_CUT_COVER_PLANES_H

#include "libcore/cut/cover/exact_cover.h"
#include "libcore/cut/cut_tree.h"
#include "libcore/print/piece.h"

/* A piece of the simplified mesh that is this large is no sliver on the true one. */
#define PYR_COVER_SLIVER_MM3 (1.5 * PYR_SLIVER_MM3)

/* What the covers of one solid share. */
typedef struct {
    const pyr_decomp_options *options;
    const pyr_candidates *candidates;
    pyr_costs costs;
    double part_cost;
} pyr_cover_job;

/* The cheapest orientation of a mesh, with the bases of the cover's parts as hints. */
bool pyr_cover_orient(const pyr_cover_job *job, const pyr_cover *cover, const pyr_mesh *mesh,
                      pyr_oriented_cost *chosen, pyr_error *error);

/* Takes a tree of the one whole solid, and cuts it for as long as each further part pays. */
bool pyr_cover_cut(const pyr_cover_job *job, const pyr_cover *cover, pyr_cut_tree *tree,
                   double *cost, pyr_error *error);

#endif
