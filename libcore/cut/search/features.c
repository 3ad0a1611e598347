#include "libcore/cut/search/features.h"

#include "libcore/spatial/bvh.h"

#define PARALLEL_COSINE 0.99995
/* A mirror takes nine in ten samples to within this fraction of the radius from the surface. */
#define MIRROR_SLACK 0.02
#define MIRROR_SAMPLES 100
#define CREASE_SINE 0.45
/* How near a seam runs to a crease or a mirror plane to count as in it, in mm. */
#define HIDING_MM 0.8

static bool is_mirror(const pyr_piece *whole, const pyr_bvh *tree, pyr_plane plane)
{
    size_t count = whole->mesh.triangles.count, misses = 0, samples = 0;
    for (size_t t = 0; t < count; t += 1 + count / MIRROR_SAMPLES, samples++) {
        pyr_vec3 point = pyr_piece_middle(whole, t);
        pyr_vec3 image = pyr_step(point, plane.normal, -2 * pyr_plane_height(plane, point));
        pyr_surface_hit spot;
        misses += !pyr_bvh_closest(tree, image, MIRROR_SLACK * whole->radius, &spot);
    }
    return 10 * misses <= samples;
}

/* A mirror plane holds the centre of mass and is square to a principal axis. The model's own axes
 * come first: they are exact, and principal axes are arbitrary where two spreads are equal. */
static bool find_mirrors(pyr_rules *rules, const pyr_mesh *solid, const pyr_piece *whole,
                         pyr_error *error)
{
    pyr_transform frames[2] = {pyr_transform_identity(), pyr_piece_axes(whole)};
    pyr_vec3 centre = pyr_mesh_centroid(solid);
    pyr_bvh tree = {0};
    bool ok = pyr_bvh_build(&tree, &whole->mesh, error);
    for (int i = 0; ok && i < 6 && rules->mirror_count < PYR_MAX_MIRRORS; i++) {
        pyr_vec3 normal = frames[i / 3].row[i % 3];
        pyr_plane plane = {normal, pyr_dot(normal, centre)};
        bool known = false;
        for (size_t m = 0; m < rules->mirror_count; m++)
            known |= fabs(pyr_dot(rules->mirrors[m].normal, normal)) > 0.9;
        if (!known && is_mirror(whole, &tree, plane))
            rules->mirrors[rules->mirror_count++] = plane;
    }
    pyr_bvh_destroy(&tree);
    return ok;
}

static bool find_creases(pyr_rules *rules, const pyr_piece *whole, pyr_error *error)
{
    for (uint32_t half = 0; half < 3 * whole->mesh.triangles.count; half++) {
        uint32_t twin = whole->twins[half];
        if (twin == PYR_NONE || twin < half)
            continue;
        pyr_vec3 edge = pyr_half_vector(&whole->mesh, half);
        pyr_vec3 rotation =
            pyr_cross(pyr_piece_normal(whole, half / 3), pyr_piece_normal(whole, twin / 3));
        pyr_vec3 from = whole->mesh.vertices.items[pyr_half_tail(&whole->mesh, half)];
        if (pyr_dot(rotation, edge) < -CREASE_SINE * pyr_length(edge) &&
            !PYR_PUSH(&rules->creases, (pyr_crease){from, pyr_add(from, edge)}))
            return pyr_no_memory(error);
    }
    return true;
}

bool pyr_features_find(pyr_rules *rules, const pyr_mesh *solid, const pyr_piece *whole,
                       pyr_error *error)
{
    return find_mirrors(rules, solid, whole, error) && find_creases(rules, whole, error);
}

static bool lies_in_mirror(const pyr_rules *rules, const pyr_cut_face *cap)
{
    for (size_t m = 0; m < rules->mirror_count; m++)
        if (fabs(pyr_dot(rules->mirrors[m].normal, cap->plane.normal)) > PARALLEL_COSINE &&
            fabs(pyr_plane_height(rules->mirrors[m], cap->centre)) < HIDING_MM / 4)
            return true;
    return false;
}

double pyr_seam_showing(const pyr_rules *rules, const pyr_piece *piece, const pyr_cut_face *cap)
{
    const pyr_triangle *triangles = piece->mesh.triangles.items;
    pyr_box around = pyr_box_empty();
    double length = 0, hidden = 0;
    for (uint32_t t = 0; t < piece->mesh.triangles.count; t++)
        for (uint32_t half = 3 * t; triangles[t].tag == cap->tag && half < 3 * t + 3; half++)
            if (piece->twins[half] != PYR_NONE &&
                triangles[piece->twins[half] / 3].tag == PYR_TAG_SURFACE) {
                length += pyr_length(pyr_half_vector(&piece->mesh, half));
                around = pyr_box_with(around, pyr_mesh_corner(&piece->mesh, t, (int)(half % 3)));
            }
    if (lies_in_mirror(rules, cap))
        return length / 3;
    for (size_t i = 0; length > 0 && i < rules->creases.count; i++) {
        pyr_crease crease = rules->creases.items[i];
        if (fabs(pyr_plane_height(cap->plane, crease.from)) < HIDING_MM &&
            fabs(pyr_plane_height(cap->plane, crease.to)) < HIDING_MM &&
            pyr_box_distance(around, pyr_lerp(crease.from, crease.to, 0.5)) < HIDING_MM)
            hidden += pyr_distance(crease.from, crease.to);
    }
    return pyr_max(length - hidden, 0);
}
