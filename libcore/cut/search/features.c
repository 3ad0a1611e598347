#include "libcore/cut/search/features.h"

#include "libcore/base/union_find.h"
#include "libcore/spatial/bvh.h"

#define PARALLEL_COSINE 0.99995
/* A mirror takes nine in ten samples to within this fraction of the radius from the surface. */
#define MIRROR_SLACK 0.02
#define MIRROR_SAMPLES 100
#define CREASE_SINE 0.45
/* How near a seam runs to a crease or a mirror plane to count as in it, in mm. */
#define HIDING_MM 0.8
/* The fraction of a seam that a crease hides, and the weight of one that is symmetric. */
#define CREASE_HIDES 0.75
#define SYMMETRIC_WEIGHT 0.5
/* A loop of creases is cut along if it is flat to within this fraction of its length. */
#define LOOP_FLATNESS 0.03
#define MIN_LOOP_MM 20.0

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
static void find_mirrors(pyr_rules *rules, const pyr_mesh *solid, const pyr_piece *whole,
                         const pyr_bvh *bvh)
{
    pyr_transform frames[2] = {pyr_transform_identity(), pyr_piece_axes(whole)};
    pyr_vec3 centre = pyr_mesh_centroid(solid);
    for (int i = 0; i < 6 && rules->mirror_count < PYR_MAX_MIRRORS; i++) {
        pyr_vec3 normal = frames[i / 3].row[i % 3];
        pyr_plane plane = {normal, pyr_dot(normal, centre)};
        bool known = false;
        for (size_t m = 0; m < rules->mirror_count; m++)
            known |= fabs(pyr_dot(rules->mirrors[m].normal, normal)) > 0.9;
        if (!known && is_mirror(whole, bvh, plane))
            rules->mirrors[rules->mirror_count++] = plane;
    }
}

/* The concave edges at one vertex, or for the root of a set, at all that hang together. */
typedef struct {
    int edges;
    bool is_open; /* a chain ends somewhere */
    double length, spread;
    pyr_vec3 moment, area; /* Σ length·middle; Σ of the cross products about the centre */
} chain;

static bool is_crease(const pyr_piece *whole, uint32_t half)
{
    uint32_t twin = whole->twins[half];
    if (twin == PYR_NONE || twin < half)
        return false;
    pyr_vec3 edge = pyr_half_vector(&whole->mesh, half);
    pyr_vec3 bend = pyr_cross(pyr_piece_normal(whole, half / 3), pyr_piece_normal(whole, twin / 3));
    return pyr_dot(bend, edge) < -CREASE_SINE * pyr_length(edge);
}

/* Fits a plane to each set of creases, in three passes: its centre, its normal, and how flat it is.
 */
static void fit_chains(const pyr_rules *rules, const uint32_t *roots, chain *chains)
{
    for (int pass = 0; pass < 3; pass++)
        for (size_t i = 0; i < rules->creases.count; i++) {
            pyr_crease crease = rules->creases.items[i];
            chain *it = &chains[roots[i]];
            double length = pyr_distance(crease.from, crease.to);
            if (pass == 0) {
                it->length += length;
                it->moment = pyr_step(it->moment, pyr_lerp(crease.from, crease.to, 0.5), length);
                continue;
            }
            pyr_vec3 centre = pyr_scale(it->moment, 1 / it->length),
                     arm = pyr_sub(crease.from, centre);
            pyr_vec3 fan = pyr_cross(arm, pyr_sub(crease.to, centre));
            if (pass == 1)
                it->area = pyr_step(it->area, fan, pyr_dot(fan, it->area) < 0 ? -1 : 1);
            else
                it->spread = pyr_max(it->spread, fabs(pyr_dot(pyr_unit(it->area), arm)));
        }
}

/* Keeps the longest closed, flat loops as cuts (Hao, Fang and Williams 2011). */
static void keep_loops(pyr_rules *rules, chain *chains, size_t count)
{
    while (rules->loop_count < PYR_MAX_LOOPS) {
        chain *best = NULL;
        for (chain *it = chains; it < chains + count; it++)
            if (!it->is_open && it->length > (best ? best->length : MIN_LOOP_MM) &&
                it->spread < LOOP_FLATNESS * it->length && pyr_length(it->area) > 0)
                best = it;
        if (!best)
            return;
        pyr_vec3 centre = pyr_scale(best->moment, 1 / best->length), normal = pyr_unit(best->area);
        rules->loops[rules->loop_count++] =
            (pyr_cut){.plane = {normal, pyr_dot(normal, centre)}, .seed = centre, .lifts = true};
        best->is_open = true;
    }
}

static bool find_creases(pyr_rules *rules, const pyr_piece *whole, pyr_error *error)
{
    const pyr_mesh *mesh = &whole->mesh;
    pyr_scratch scratch = {0};
    uint32_t *sets = PYR_TAKE(&scratch, mesh->vertices.count, uint32_t);
    uint32_t *roots = PYR_TAKE(&scratch, 3 * mesh->triangles.count, uint32_t);
    chain *chains = PYR_TAKE(&scratch, mesh->vertices.count, chain);
    bool ok = !scratch.failed;
    if (ok)
        pyr_sets_reset(sets, mesh->vertices.count);
    for (uint32_t half = 0; ok && half < 3 * mesh->triangles.count; half++) {
        uint32_t from = pyr_half_tail(mesh, half), to = pyr_half_head(mesh, half);
        if (!is_crease(whole, half))
            continue;
        roots[rules->creases.count] = from;
        pyr_sets_join(sets, from, to);
        chains[from].edges++;
        chains[to].edges++;
        ok = PYR_PUSH(&rules->creases,
                      (pyr_crease){mesh->vertices.items[from], mesh->vertices.items[to]});
    }
    if (ok) {
        for (uint32_t v = 0; v < mesh->vertices.count; v++)
            chains[pyr_sets_find(sets, v)].is_open |= chains[v].edges == 1;
        for (size_t i = 0; i < rules->creases.count; i++)
            roots[i] = pyr_sets_find(sets, roots[i]);
        fit_chains(rules, roots, chains);
        keep_loops(rules, chains, mesh->vertices.count);
    }
    pyr_scratch_release(&scratch);
    return ok || pyr_no_memory(error);
}

bool pyr_features_find(pyr_rules *rules, const pyr_mesh *solid, const pyr_piece *whole,
                       pyr_error *error)
{
    pyr_bvh bvh = {0};
    bool ok = pyr_bvh_build(&bvh, &whole->mesh, error) &&
              pyr_seam_map_create(&rules->seams, solid, &bvh, error);
    if (ok)
        find_mirrors(rules, solid, whole, &bvh);
    pyr_bvh_destroy(&bvh);
    return ok && find_creases(rules, whole, error);
}

static bool are_one_plane(pyr_plane plane, pyr_vec3 normal, pyr_vec3 point)
{
    return fabs(pyr_dot(plane.normal, normal)) > PARALLEL_COSINE &&
           fabs(pyr_plane_height(plane, point)) < HIDING_MM / 4;
}

pyr_cut pyr_mirrored_cut(pyr_plane mirror, const pyr_cut_face *cap)
{
    pyr_vec3 normal =
        pyr_step(cap->plane.normal, mirror.normal, -2 * pyr_dot(cap->plane.normal, mirror.normal));
    pyr_vec3 seed =
        pyr_step(cap->centre, mirror.normal, -2 * pyr_plane_height(mirror, cap->centre));
    return (pyr_cut){.plane = {normal, pyr_dot(normal, seed)}, .seed = seed, .lifts = true};
}

/* Whether the plane is a mirror of the solid, or the mirror image of a cut that the piece has. */
static bool is_symmetric(const pyr_rules *rules, const pyr_piece *piece, pyr_plane plane,
                         pyr_box around)
{
    pyr_vec3 centre = pyr_box_centre(around);
    centre = pyr_step(centre, plane.normal, -pyr_plane_height(plane, centre));
    for (size_t m = 0; m < rules->mirror_count; m++) {
        if (are_one_plane(rules->mirrors[m], plane.normal, centre))
            return true;
        for (size_t i = 0; i < piece->caps.count; i++) {
            pyr_cut image = pyr_mirrored_cut(rules->mirrors[m], &piece->caps.items[i]);
            if (are_one_plane(image.plane, plane.normal, centre) &&
                pyr_box_distance(around, image.seed) < HIDING_MM)
                return true;
        }
    }
    return false;
}

double pyr_seam_showing(const pyr_rules *rules, const pyr_piece *piece, pyr_plane plane,
                        const pyr_cut_survey *survey)
{
    double hidden = 0;
    for (size_t i = 0; survey->seam > 0 && i < rules->creases.count; i++) {
        pyr_crease crease = rules->creases.items[i];
        if (fabs(pyr_plane_height(plane, crease.from)) < HIDING_MM &&
            fabs(pyr_plane_height(plane, crease.to)) < HIDING_MM &&
            pyr_box_distance(survey->around, pyr_lerp(crease.from, crease.to, 0.5)) < HIDING_MM)
            hidden += pyr_distance(crease.from, crease.to);
    }
    double showing =
        survey->showing * (1 - CREASE_HIDES * pyr_min(hidden / (survey->seam + 1e-9), 1));
    return is_symmetric(rules, piece, plane, survey->around) ? showing * SYMMETRIC_WEIGHT : showing;
}
