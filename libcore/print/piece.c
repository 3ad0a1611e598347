#include "libcore/print/piece.h"

#include "libcore/mesh/topology.h"

/* The sine of the least angle between two faces that makes a ridge. */
#define RIDGE_SINE 0.2
/* Supports are no finer than this curvature, in 1/mm. */
#define MAX_BEND 0.8
#define JACOBI_SWEEPS 6

static void set_lane(pyr_lanes3 *lanes, size_t lane, pyr_vec3 value)
{
    lanes->x[lane] = (float)value.x;
    lanes->y[lane] = (float)value.y;
    lanes->z[lane] = (float)value.z;
}

static void lay_out_points(pyr_piece *piece)
{
    const pyr_points *points = &piece->mesh.vertices;
    double farthest = 0;
    for (size_t i = 0; i < pyr_lane_blocks(points->count) * PYR_LANES; i++) {
        pyr_vec3 arm = pyr_sub(points->items[i < points->count ? i : 0], piece->centre);
        set_lane(&piece->points[i / PYR_LANES], i % PYR_LANES, arm);
        farthest = pyr_max(farthest, pyr_dot(arm, arm));
    }
    piece->radius = sqrt(farthest);
}

static void lay_out_faces(pyr_piece *piece)
{
    const pyr_mesh *mesh = &piece->mesh;
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        pyr_face_block *block = &piece->faces[t / PYR_LANES];
        pyr_vec3 vector = pyr_mesh_area_vector(mesh, t), corners = {0, 0, 0};
        for (int k = 0; k < 3; k++) {
            pyr_vec3 *normal = &piece->vertex_normals[mesh->triangles.items[t].v[k]];
            *normal = pyr_add(*normal, vector);
            corners = pyr_add(corners, pyr_mesh_corner(mesh, t, k));
        }
        pyr_vec3 middle = pyr_sub(pyr_scale(corners, 1.0 / 3), piece->centre);
        double area = pyr_length(vector);
        set_lane(&block->normal, t % PYR_LANES, pyr_scale(vector, area > 0 ? 1 / area : 0));
        set_lane(&block->middle, t % PYR_LANES, middle);
        block->area[t % PYR_LANES] = (float)area;
        piece->area += area;
        piece->volume += pyr_dot(middle, vector) / 3;
    }
}

static void lay_out_edges(pyr_piece *piece)
{
    size_t count = piece->mesh.triangles.count;
    for (uint32_t half = 0; half < 3 * count; half++) {
        uint32_t twin = piece->twins[half];
        if (twin == PYR_NONE || twin < half)
            continue;
        pyr_vec3 mine = pyr_piece_normal(piece, half / 3),
                 other = pyr_piece_normal(piece, twin / 3);
        pyr_vec3 edge = pyr_half_vector(&piece->mesh, half), rotation = pyr_sub(mine, other);
        float bend = (float)sqrt(pyr_dot(edge, edge) * pyr_dot(rotation, rotation)) / 2;
        piece->faces[half / 3 / PYR_LANES].bend[half / 3 % PYR_LANES] += bend;
        piece->faces[twin / 3 / PYR_LANES].bend[twin / 3 % PYR_LANES] += bend;
        if (pyr_dot(rotation, rotation) > RIDGE_SINE * RIDGE_SINE &&
            pyr_dot(pyr_cross(mine, other), edge) > 0) {
            pyr_ridge_block *block = &piece->ridges[piece->ridge_count / PYR_LANES];
            size_t lane = piece->ridge_count++ % PYR_LANES;
            set_lane(&block->left, lane, pyr_cross(edge, mine));
            set_lane(&block->right, lane, pyr_cross(other, edge));
            block->half[lane] = half;
        }
    }
    for (size_t b = 0; b < pyr_lane_blocks(count); b++)
        for (int l = 0; l < PYR_LANES; l++) {
            pyr_face_block *block = &piece->faces[b];
            block->bend[l] = pyr_minf(block->bend[l] / (block->area[l] + 1e-9F), (float)MAX_BEND);
        }
}

pyr_piece *pyr_piece_create(pyr_mesh *mesh)
{
    pyr_piece *piece = PYR_ALLOC(1, pyr_piece);
    if (!piece) {
        pyr_mesh_destroy(mesh);
        return NULL;
    }
    piece->mesh = *mesh;
    *mesh = (pyr_mesh){0};
    size_t vertices = piece->mesh.vertices.count, triangles = piece->mesh.triangles.count;
    pyr_scratch *memory = &piece->memory;
    piece->points = PYR_TAKE(memory, pyr_lane_blocks(vertices), pyr_lanes3);
    piece->faces = PYR_TAKE(memory, pyr_lane_blocks(triangles), pyr_face_block);
    piece->ridges = PYR_TAKE(memory, pyr_lane_blocks(triangles * 3 / 2), pyr_ridge_block);
    piece->twins = PYR_TAKE(memory, 3 * triangles, uint32_t);
    piece->vertex_normals = PYR_TAKE(memory, vertices, pyr_vec3);
    if (memory->failed || !pyr_mesh_twins(&piece->mesh, piece->twins, NULL) ||
        !pyr_mesh_cut_faces(&piece->mesh, &piece->caps, NULL)) {
        pyr_piece_destroy(piece);
        return NULL;
    }
    piece->box = pyr_mesh_box(&piece->mesh, NULL);
    piece->centre = pyr_box_centre(piece->box);
    lay_out_points(piece);
    lay_out_faces(piece);
    lay_out_edges(piece);
    return piece;
}

void pyr_piece_destroy(pyr_piece *piece)
{
    if (!piece)
        return;
    pyr_mesh_destroy(&piece->mesh);
    PYR_LIST_FREE(&piece->caps);
    pyr_scratch_release(&piece->memory);
    free(piece);
}

/* The rows of the covariance of the surface. The midpoints of a triangle's edges integrate it
 * exactly, so it does not depend on how a flat is meshed. */
static pyr_transform covariance_of(const pyr_piece *piece)
{
    pyr_transform sums = {0};
    for (size_t t = 0; t < piece->mesh.triangles.count; t++)
        for (int k = 0; k < 3; k++) {
            pyr_vec3 p = pyr_sub(pyr_lerp(pyr_mesh_corner(&piece->mesh, t, k),
                                          pyr_mesh_corner(&piece->mesh, t, (k + 1) % 3), 0.5),
                                 piece->centre);
            pyr_vec3 weighted = pyr_scale(p, pyr_piece_area(piece, t) / (3 * piece->area));
            sums.translation = pyr_add(sums.translation, weighted);
            for (int i = 0; i < 3; i++)
                sums.row[i] = pyr_step(sums.row[i], weighted, pyr_component(p, i));
        }
    for (int i = 0; i < 3; i++)
        sums.row[i] = pyr_step(sums.row[i], sums.translation, -pyr_component(sums.translation, i));
    return sums;
}

/* Jacobi's method: turn each pair of axes until they no longer covary. */
pyr_transform pyr_piece_axes(const pyr_piece *piece)
{
    pyr_transform covariance = covariance_of(piece), axes = pyr_transform_identity();
    for (int step = 0; step < 3 * JACOBI_SWEEPS; step++) {
        pyr_vec3 *a = &axes.row[step % 3], *b = &axes.row[(step + 1) % 3];
        double aa = pyr_dot(*a, pyr_rotate(&covariance, *a)),
               bb = pyr_dot(*b, pyr_rotate(&covariance, *b));
        double ab = pyr_dot(*a, pyr_rotate(&covariance, *b));
        if (fabs(ab) <= 1e-6 * (aa + bb))
            continue;
        double angle = atan2(2 * ab, aa - bb) / 2;
        pyr_vec3 turned = pyr_step(pyr_scale(*a, cos(angle)), *b, sin(angle));
        *b = pyr_step(pyr_scale(*b, cos(angle)), *a, -sin(angle));
        *a = turned;
    }
    pyr_ranked order[3];
    for (uint32_t i = 0; i < 3; i++)
        order[i] = (pyr_ranked){-pyr_dot(axes.row[i], pyr_rotate(&covariance, axes.row[i])), i};
    pyr_rank(order, 3);
    pyr_vec3 x = pyr_unit(axes.row[order[0].index]), y = pyr_unit(axes.row[order[1].index]);
    return (pyr_transform){{x, y, pyr_cross(x, y)}, {0, 0, 0}};
}
