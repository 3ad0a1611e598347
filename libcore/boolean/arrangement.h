/* The inside of the booleans.
 *
 * The result is chosen by winding numbers from an arrangement of the triangles, as in Zhou,
 * Grinspun, Zorin and Jacobson 2016. Each shell is offset by the tolerance and perturbed by less,
 * so that what touched overlaps and nothing is coplanar. With the vertices then on an integer grid,
 * whether an edge passes through a triangle has an exact answer, and all the topology follows from
 * those answers. At the end the vertices go back to where they were, and the slivers that this
 * leaves are removed.
 *
 * The winding number of a place on the surface is that of the space just in front of it. The result
 * consists of the places where it is 0. A seam is the segment in which two triangles cross. */
#ifndef PYR_BOOLEAN_ARRANGEMENT_H
#define PYR_BOOLEAN_ARRANGEMENT_H

#include "libcore/mesh/components.h"
#include "libcore/spatial/bvh.h"

/* A mesh in which each edge has two triangles and each vertex one fan. Start from {0}. */
typedef struct {
    pyr_mesh mesh;
    pyr_indices twins;
    pyr_components components;
    bool *non_manifold; /* for each shell: it met itself at an edge, so it may well cross itself */
} pyr_manifold;

/* Copies a closed mesh, and parts its surfaces where they meet at an edge or a vertex. */
bool pyr_manifold_create(pyr_manifold *manifold, const pyr_mesh *mesh, pyr_error *error);
void pyr_manifold_destroy(pyr_manifold *manifold);

/* A place where a line passes through a triangle. The line is an edge, by the lesser of its
 * half-edges, or a seam. */
typedef struct {
    uint32_t line, triangle, vertex;
    double fraction; /* how far along the line */
    int rise; /* the change of winding number along the line: +1 where it passes behind the triangle
               */
    int winding; /* of an edge: the lesser of those before and after */
} pyr_intersection;

typedef PYR_LIST(pyr_intersection) pyr_intersections;

/* Where two triangles cross. It runs from ends[0] to ends[1], with the lower winding number on its
 * left in the first triangle and on its right in the second. */
typedef struct {
    uint32_t triangles[2];
    uint32_t ends[2];
} pyr_seam;

/* Members by owner: those of owner i are members[first[i]] up to members[first[i + 1]]. */
typedef struct {
    uint32_t *first, *members;
} pyr_groups;

/* Start with `manifold`, `perturbed` and `step` set and all else {0}. */
typedef struct {
    const pyr_manifold *manifold;
    pyr_mesh
        perturbed; /* its vertices are multiples of `step`; those of the intersections are added */
    double step;   /* mm, a power of two; no vertex is more than 2^39 steps from the origin */
    pyr_bvh bvh;
    bool *crossed; /* for each shell: whether its crossings with itself were sought too */
    pyr_intersections edge_intersections; /* in the order of their vertices */
    pyr_intersections seam_intersections; /* three for each place where three triangles meet */
    PYR_LIST(pyr_seam) seams;
    pyr_groups intersections_of_edge, intersections_of_seam; /* in order along the line */
    pyr_groups seams_of_triangle; /* 2·seam, plus 1 in its second triangle */
    pyr_scratch scratch;
    bool hopeless; /* it failed in a way that another perturbation will not mend */
} pyr_arrangement;

bool pyr_arrange(pyr_arrangement *arrangement, bool self_union, pyr_error *error);
void pyr_arrangement_destroy(pyr_arrangement *arrangement);

/* Fills `kept` with the surface of winding number 0, on the perturbed vertices. */
bool pyr_arrangement_extract(pyr_arrangement *arrangement, pyr_mesh *kept, pyr_error *error);

/* Removes the slivers around the vertices from `first_new` on. No vertex moves by much more than
 * `reach`, and where one is old and one new, the old one stays. */
bool pyr_remove_slivers(pyr_mesh *mesh, uint32_t first_new, double reach, pyr_error *error);

#endif
