/* A piece of a solid during the search: its mesh, laid out for pricing in many directions. */
#ifndef PYR_PRINT_PIECE_H
#define PYR_PRINT_PIECE_H

#include "libcore/base/simd.h"
#include "libcore/mesh/cut.h"
#include "libcore/mesh/half_edge.h"

/* Sixteen vectors, axis by axis. */
typedef struct {
    float x[PYR_LANES], y[PYR_LANES], z[PYR_LANES];
} pyr_lanes3;

/* Places are relative to the piece's centre. Spare lanes have no area. */
typedef struct {
    pyr_lanes3 normal, middle;
    float area[PYR_LANES];
    float bend[PYR_LANES]; /* how sharply the surface curves here, 1/mm */
} pyr_face_block;

/* Convex edges. One is the lowest line of the surface around it when the way down has a positive
 * dot product with both `left` and `right`. */
typedef struct {
    pyr_lanes3 left, right;
    uint32_t half[PYR_LANES];
} pyr_ridge_block;

/* One orientation of a piece on the bed. Amounts are in mm³ of filament. */
typedef struct {
    pyr_vec3 base;
    double cost;
    double waste; /* the fraction of the cost that cutting could remove: support and a poor bed
                     contact */

    bool fits;
    bool lies_flat; /* a flat thing on its flat side, which outranks any cost */
} pyr_oriented_cost;

typedef struct {
    pyr_mesh mesh;
    pyr_cut_faces caps;
    pyr_vec3 centre;
    pyr_box box;
    double volume, area, radius;

    pyr_lanes3 *points; /* spare lanes repeat the first vertex */
    pyr_face_block *faces;
    pyr_ridge_block *ridges;
    size_t ridge_count;
    uint32_t *twins;
    pyr_vec3 *vertex_normals; /* of any length */
    pyr_scratch memory;
    const pyr_points *true_points; /* if set, these decide what fits the bed */

    /* Set by pyr_piece_orient. */
    pyr_oriented_cost orientation; /* the best that fits the bed; if none does, the best */
    double tiles;                  /* about how many parts it takes to fit the bed; 1 if it fits */
} pyr_piece;

/* Takes over the mesh, even when memory runs out and it returns NULL. */
pyr_piece *pyr_piece_create(pyr_mesh *mesh);
void pyr_piece_destroy(pyr_piece *piece);

/* The principal axes of its surface, as the rows of a rotation, the longest first. */
pyr_transform pyr_piece_axes(const pyr_piece *piece);

static inline pyr_vec3 pyr_lane(const pyr_lanes3 *lanes, size_t lane)
{
    return (pyr_vec3){lanes->x[lane], lanes->y[lane], lanes->z[lane]};
}

static inline pyr_vec3 pyr_piece_normal(const pyr_piece *piece, size_t triangle)
{
    return pyr_lane(&piece->faces[triangle / PYR_LANES].normal, triangle % PYR_LANES);
}

static inline pyr_vec3 pyr_piece_middle(const pyr_piece *piece, size_t triangle)
{
    return pyr_add(piece->centre,
                   pyr_lane(&piece->faces[triangle / PYR_LANES].middle, triangle % PYR_LANES));
}

static inline float pyr_piece_area(const pyr_piece *piece, size_t triangle)
{
    return piece->faces[triangle / PYR_LANES].area[triangle % PYR_LANES];
}

#endif
