/* The exact plane cut. Topology is guaranteed: a watertight mesh gives watertight pieces. */
#ifndef PYR_MESH_CUT_H
#define PYR_MESH_CUT_H

#include "libcore/mesh/caps.h"

/* Cuts a solid along a plane and caps the openings with triangles that carry `tag`. `pieces`
 * receives one mesh for each body that results: just one if the plane misses.
 *
 * With seeds, only the regions of the section nearest to those points are cut, so a leg comes off
 * and its neighbour stays; with none, all are. A region whose two sides would stay one body is
 * left uncut. The plane may be moved by some micrometres to keep it clear of vertices. */
bool pyr_mesh_cut(const pyr_mesh *mesh, pyr_plane plane, const pyr_vec3 *seeds, size_t seed_count,
                  uint32_t tag, pyr_meshes *pieces, pyr_error *error);

typedef struct {
    pyr_plane plane;
    const pyr_vec3 *seeds;
    size_t seed_count;
    uint32_t tag;
    bool lifts; /* also cuts every other region that holds down what lies above a seed's */
    bool rough; /* caps of thin triangles, made sooner: for searches */
    /* The region of the one seed is cut even if its sides stay one body, as in a ring. Its caps
     * touch, so the mesh is no solid until a second cut has freed a piece there. */
    bool slits;
} pyr_cut_options;

/* pyr_mesh_cut, with more choices. */
bool pyr_mesh_cut_with(const pyr_mesh *mesh, const pyr_cut_options *options, pyr_meshes *pieces,
                       pyr_error *error);

#endif
