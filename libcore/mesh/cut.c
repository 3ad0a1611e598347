/* Each vertex is classified once, as above, below or on the plane, and each crossed edge gets one
 * new vertex. Every triangle then lies on one side: one within the plane goes to the side that it
 * bounds. The section is the set of edges between the two sides, so it closes by construction, and
 * both sides get the same cap. */
#include "libcore/mesh/cut.h"

#include "libcore/base/union_find.h"
#include "libcore/mesh/ear_clipping.h"
#include "libcore/mesh/topology.h"
#include "libcore/mesh/triangulate.h"

/* Closer than this fraction of the mesh's size, a vertex is on the plane. It is some thirty steps
 * of a float32, so new vertices stay apart from old ones in an STL. */
#define ON_PLANE 2e-6
/* How many times that distance the plane may move to get clear of vertices. */
#define MAX_NUDGE 24
/* A vertex this many times closer still is meant to be on the plane. */
#define EXACTNESS 10

/* A triangle's edge that lies in the plane. */
typedef struct {
    pyr_edge edge;
    uint32_t triangle;
} rim;

/* An edge of the section, as the cap of the lower side runs it, and the triangles on it. */
typedef struct {
    uint32_t below, above;
} seam;

typedef struct {
    pyr_mesh mesh;            /* with the crossed triangles split, then with the caps */
    PYR_LIST(double) heights; /* of its vertices; exactly 0 on the plane */
    pyr_bytes is_above;       /* of its triangles */
    pyr_table crossings;      /* from an edge to its new vertex */
    pyr_edges section;
    PYR_LIST(seam) seams; /* one for each edge of the section */
    pyr_loops loops;
    pyr_indices sets;     /* of triangles that hang together */
    bool may_stay;        /* the plane is tried where it is if it runs exactly through vertices */
    bool stayed, touches; /* it did; and the surface meets it along an edge without crossing */
} cutter;

static bool has_face_in_plane(const pyr_mesh *mesh, const double *heights, double slack)
{
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        const uint32_t *v = mesh->triangles.items[t].v;
        if (fabs(heights[v[0]]) <= slack && fabs(heights[v[1]]) <= slack &&
            fabs(heights[v[2]]) <= slack &&
            pyr_length(pyr_mesh_area_vector(mesh, t)) > 1e4 * slack * slack)
            return true;
    }
    return false;
}

/* A plane that touches the surface along an edge would leave two bodies joined by a line, so it
 * moves to the nearest gap between vertices. One that holds a face stays: moving it would shave
 * off a film. */
static double clear_nudge(const pyr_mesh *mesh, const double *heights, double slack)
{
    bool taken[2 * MAX_NUDGE + 2] = {0};
    for (size_t i = 0; i < mesh->vertices.count; i++) {
        double step = heights[i] / slack + MAX_NUDGE + 1;
        if (step >= 0 && step < 2 * MAX_NUDGE + 2)
            taken[(int)step] = true;
    }
    for (int i = 0; i <= 2 * MAX_NUDGE; i++) {
        int nudge = i % 2 ? (i + 1) / 2 : -i / 2;
        if (!taken[MAX_NUDGE + nudge] && !taken[MAX_NUDGE + nudge + 1])
            return nudge && !has_face_in_plane(mesh, heights, slack) ? nudge * slack : 0;
    }
    return 0;
}

/* Whether each vertex near the plane lies in it but for rounding, as in a drawn model. */
static bool runs_through_vertices(const double *heights, size_t count, double slack)
{
    for (size_t i = 0; i < count; i++)
        if (fabs(heights[i]) < slack && fabs(heights[i]) > slack / EXACTNESS)
            return false;
    return true;
}

static bool classify(cutter *c, const pyr_mesh *mesh, pyr_plane plane)
{
    size_t count = mesh->vertices.count;
    if (!PYR_RESERVE(&c->heights, count) ||
        !pyr_mesh_append(&c->mesh, &(pyr_mesh){.vertices = mesh->vertices}, NULL, NULL))
        return false;
    double *heights = c->heights.items;
    double slack = ON_PLANE * pyr_box_longest(pyr_mesh_box(mesh, NULL));
    for (size_t i = 0; i < count; i++)
        heights[i] = pyr_plane_height(plane, mesh->vertices.items[i]);
    double nudge = slack > 0 ? clear_nudge(mesh, heights, slack) : 0;
    c->stayed = nudge != 0 && c->may_stay && runs_through_vertices(heights, count, slack);
    nudge = c->stayed ? 0 : nudge;
    for (size_t i = 0; i < count; i++)
        heights[i] = fabs(heights[i] - nudge) < slack ? 0 : heights[i] - nudge;
    c->heights.count = count;
    return true;
}

/* The new vertex on a crossed edge, or PYR_NONE when memory runs out. */
static uint32_t crossing(cutter *c, uint32_t a, uint32_t b)
{
    uint32_t low = a < b ? a : b, high = a ^ b ^ low;
    uint32_t *vertex = pyr_table_at(&c->crossings, pyr_edge_key(low, high));
    if (vertex && *vertex == PYR_NONE) {
        const double *heights = c->heights.items;
        pyr_vec3 point = pyr_lerp(c->mesh.vertices.items[low], c->mesh.vertices.items[high],
                                  heights[low] / (heights[low] - heights[high]));
        if (PYR_PUSH(&c->mesh.vertices, point) && PYR_PUSH(&c->heights, 0))
            *vertex = (uint32_t)c->heights.count - 1;
    }
    return vertex ? *vertex : PYR_NONE;
}

static bool add_sided(cutter *c, pyr_triangle triangle, bool is_above)
{
    return PYR_PUSH(&c->mesh.triangles, triangle) && PYR_PUSH(&c->is_above, is_above);
}

/* Adds what lies on one side of a crossed triangle, as a fan. */
static bool add_clipped(cutter *c, pyr_triangle triangle, bool is_above)
{
    uint32_t corners[4];
    int count = 0;
    for (int k = 0; k < 3; k++) {
        uint32_t a = triangle.v[k], b = triangle.v[(k + 1) % 3];
        double from = c->heights.items[a], to = c->heights.items[b];
        if (is_above ? from >= 0 : from <= 0)
            corners[count++] = a;
        if ((from < 0 && to > 0) || (from > 0 && to < 0)) {
            corners[count] = crossing(c, a, b);
            if (corners[count++] == PYR_NONE)
                return false;
        }
    }
    for (int k = 2; k < count; k++)
        if (!add_sided(c, (pyr_triangle){{corners[0], corners[k - 1], corners[k]}, triangle.tag},
                       is_above))
            return false;
    return true;
}

static bool split_triangles(cutter *c, const pyr_mesh *mesh, pyr_vec3 normal)
{
    bool ok = PYR_RESERVE(&c->mesh.triangles, mesh->triangles.count);
    for (size_t t = 0; ok && t < mesh->triangles.count; t++) {
        pyr_triangle triangle = mesh->triangles.items[t];
        const uint32_t *v = triangle.v;
        const double *h = c->heights.items;
        bool above = h[v[0]] > 0 || h[v[1]] > 0 || h[v[2]] > 0;
        bool below = h[v[0]] < 0 || h[v[1]] < 0 || h[v[2]] < 0;
        if (pyr_triangle_is_collapsed(triangle))
            continue;
        if (above && below)
            ok = add_clipped(c, triangle, false) && add_clipped(c, triangle, true);
        else
            ok = add_sided(c, triangle,
                           above || (!below && pyr_dot(pyr_mesh_area_vector(mesh, t), normal) < 0));
    }
    return ok;
}

static uint64_t undirected(pyr_edge edge)
{
    return pyr_undirected_key(edge.from, edge.to);
}

static int compare_rims(const void *left, const void *right)
{
    const rim *a = left, *b = right;
    uint64_t first = undirected(a->edge), second = undirected(b->edge);
    if (first != second)
        return first < second ? -1 : 1;
    return (a->triangle > b->triangle) - (a->triangle < b->triangle);
}

/* Pairs up the triangles on one edge: first those on the same side, then across the plane. */
static bool pair_rims(cutter *c, rim *rims, size_t count)
{
    for (int across = 0; across < 2; across++)
        for (size_t i = 0; i < count; i++)
            for (size_t j = i + 1; j < count && rims[i].triangle != PYR_NONE; j++) {
                uint32_t a = rims[i].triangle, b = rims[j].triangle;
                if (b == PYR_NONE || rims[i].edge.from != rims[j].edge.to ||
                    (c->is_above.items[a] != c->is_above.items[b]) != across)
                    continue;
                bool a_above = c->is_above.items[a];
                c->touches |= !across || count > 2;
                if (!across)
                    pyr_sets_join(c->sets.items, a, b);
                else if (!PYR_PUSH(&c->section, rims[a_above ? i : j].edge) ||
                         !PYR_PUSH(&c->seams, (seam){a_above ? b : a, a_above ? a : b}))
                    return false;
                rims[i].triangle = rims[j].triangle = PYR_NONE;
            }
    return true;
}

/* Joins the triangles of each side that hang together, and collects the edges between sides. */
static bool find_section(cutter *c)
{
    size_t count = c->mesh.triangles.count;
    PYR_LIST(rim) rims = {0};
    uint32_t *first_user = PYR_ALLOC(c->mesh.vertices.count, uint32_t); /* plus one */
    bool ok = first_user && PYR_RESERVE(&c->sets, count) && PYR_RESERVE(&rims, 1);
    if (ok)
        pyr_sets_reset(c->sets.items, c->sets.count = count);
    for (uint32_t t = 0; ok && t < count; t++)
        for (int k = 0; ok && k < 3; k++) {
            const uint32_t *v = c->mesh.triangles.items[t].v;
            pyr_edge edge = {v[k], v[(k + 1) % 3]};
            if (c->heights.items[edge.from] == 0)
                ok = c->heights.items[edge.to] != 0 || PYR_PUSH(&rims, (rim){edge, t});
            else if (first_user[edge.from])
                pyr_sets_join(c->sets.items, t, first_user[edge.from] - 1);
            else
                first_user[edge.from] = t + 1;
        }
    if (ok)
        qsort(rims.items, rims.count, sizeof(rim), compare_rims);
    for (size_t start = 0, end = 0; ok && start < rims.count; start = end) {
        while (end < rims.count &&
               undirected(rims.items[end].edge) == undirected(rims.items[start].edge))
            end++;
        ok = pair_rims(c, rims.items + start, end - start);
    }
    free(first_user);
    PYR_LIST_FREE(&rims);
    return ok;
}

static seam seam_of_loop(const cutter *c, uint32_t loop)
{
    return c->seams.items[c->loops.corners.items[c->loops.loops.items[loop].first].edge];
}

/* A cap joins all that it touches on its side. */
static void join_over_caps(cutter *c)
{
    for (size_t l = 0; l < c->loops.loops.count; l++) {
        const pyr_loop *loop = &c->loops.loops.items[l];
        seam lead = seam_of_loop(c, loop->region);
        for (uint32_t i = 0; i < loop->count; i++) {
            seam each = c->seams.items[c->loops.corners.items[loop->first + i].edge];
            pyr_sets_join(c->sets.items, each.below, lead.below);
            pyr_sets_join(c->sets.items, each.above, lead.above);
        }
    }
}

static void choose_regions(cutter *c, const pyr_cut_options *options, bool *is_cut)
{
    uint32_t count = (uint32_t)c->loops.loops.count;
    for (size_t i = 0; count && i < options->seed_count; i++) {
        uint32_t region = pyr_loops_region_at(&c->loops, options->seeds[i]);
        uint32_t lifted = pyr_sets_find(c->sets.items, seam_of_loop(c, region).above);
        is_cut[region] = true;
        for (uint32_t l = 0; options->lifts && l < count; l++)
            is_cut[l] |= pyr_sets_find(c->sets.items, seam_of_loop(c, l).above) == lifted;
    }
    /* Where a surface crosses itself, a section may have regions inside out. Cutting one would
     * set free a piece that is no solid. */
    for (uint32_t l = 0; l < count; l++)
        is_cut[l] = (is_cut[l] || !options->seed_count) && c->loops.loops.items[l].area > 0;
    for (uint32_t l = 0; l < count; l++)
        if (!is_cut[c->loops.loops.items[l].region])
            pyr_sets_join(c->sets.items, seam_of_loop(c, l).below, seam_of_loop(c, l).above);
}

/* Gives the upper side of a region vertices of its own, in the triangles before `first_cap` and in
 * those from `upper_cap` on. */
static bool open_slit(cutter *c, uint32_t region, size_t first_cap, size_t upper_cap)
{
    uint32_t *copies = PYR_ALLOC(c->mesh.vertices.count, uint32_t); /* 0 for none */
    bool ok = copies != NULL;
    for (size_t l = 0; ok && l < c->loops.loops.count; l++) {
        const pyr_loop *loop = &c->loops.loops.items[l];
        for (uint32_t i = 0; ok && loop->region == region && i < loop->count; i++) {
            uint32_t vertex = c->loops.corners.items[loop->first + i].vertex;
            pyr_vec3 point = c->mesh.vertices.items[vertex];
            if (!copies[vertex]) {
                copies[vertex] = (uint32_t)c->mesh.vertices.count;
                ok = PYR_PUSH(&c->mesh.vertices, point);
            }
        }
    }
    for (size_t t = 0; ok && t < c->mesh.triangles.count; t++) {
        uint32_t *v = c->mesh.triangles.items[t].v;
        for (int k = 0; k < 3 && (t < first_cap ? c->is_above.items[t] : t >= upper_cap); k++)
            v[k] = copies[v[k]] ? copies[v[k]] : v[k];
    }
    free(copies);
    return ok;
}

static bool add_caps(cutter *c, uint32_t region, const pyr_cut_options *options, pyr_error *error)
{
    seam lead = seam_of_loop(c, region);
    bool is_slit =
        pyr_sets_find(c->sets.items, lead.below) == pyr_sets_find(c->sets.items, lead.above);
    if (is_slit && !options->slits)
        return true;
    size_t first = c->mesh.triangles.count;
    if (!(options->rough ? pyr_clip_ears : pyr_triangulate_region)(&c->mesh, &c->loops, region,
                                                                   options->tag, error))
        return false;
    size_t end = c->mesh.triangles.count;
    bool ok = true;
    for (size_t t = first; ok && t < end; t++)
        ok = PYR_PUSH(&c->sets, lead.below);
    for (size_t t = first; ok && t < end; t++) {
        pyr_triangle cap = c->mesh.triangles.items[t];
        ok = pyr_mesh_add_triangle(&c->mesh, cap.v[0], cap.v[2], cap.v[1], cap.tag, error) &&
             PYR_PUSH(&c->sets, lead.above);
    }
    if (ok && is_slit)
        ok = open_slit(c, region, first, end);
    return ok || pyr_no_memory(error);
}

static bool cut_regions(cutter *c, const pyr_cut_options *options, pyr_error *error)
{
    bool *is_cut = PYR_ALLOC(c->loops.loops.count, bool);
    if (!is_cut)
        return pyr_no_memory(error);
    join_over_caps(c);
    choose_regions(c, options, is_cut);
    bool ok = true;
    for (uint32_t l = 0; ok && l < c->loops.loops.count; l++)
        ok = !is_cut[l] || add_caps(c, l, options, error);
    free(is_cut);
    return ok;
}

bool pyr_mesh_cut(const pyr_mesh *mesh, pyr_plane plane, const pyr_vec3 *seeds, size_t seed_count,
                  uint32_t tag, pyr_meshes *pieces, pyr_error *error)
{
    pyr_cut_options options = {
        .plane = plane, .seeds = seeds, .seed_count = seed_count, .tag = tag};
    return pyr_mesh_cut_with(mesh, &options, pieces, error);
}

static void cutter_destroy(cutter *c)
{
    pyr_mesh_destroy(&c->mesh);
    PYR_LIST_FREE(&c->heights);
    PYR_LIST_FREE(&c->is_above);
    pyr_table_destroy(&c->crossings);
    PYR_LIST_FREE(&c->section);
    PYR_LIST_FREE(&c->seams);
    pyr_loops_destroy(&c->loops);
    PYR_LIST_FREE(&c->sets);
    *c = (cutter){0};
}

static bool divide(cutter *c, const pyr_mesh *mesh, pyr_plane plane)
{
    return classify(c, mesh, plane) && split_triangles(c, mesh, plane.normal) && find_section(c);
}

bool pyr_mesh_cut_with(const pyr_mesh *mesh, const pyr_cut_options *options, pyr_meshes *pieces,
                       pyr_error *error)
{
    pyr_plane plane = options->plane;
    cutter c = {.may_stay = true};
    bool ok = divide(&c, mesh, plane);
    if (ok && c.stayed && c.touches) {
        cutter_destroy(&c);
        ok = divide(&c, mesh, plane);
    }
    ok = ok || pyr_no_memory(error);
    ok = ok &&
         pyr_loops_find(&c.loops, c.mesh.vertices.items, c.section.items, c.section.count,
                        plane.normal, error) &&
         cut_regions(&c, options, error);
    for (uint32_t t = 0; ok && t < c.sets.count; t++)
        c.sets.items[t] = pyr_sets_find(c.sets.items, t);
    ok = ok && pyr_mesh_split(&c.mesh, c.sets.items, c.sets.count, pieces, error) &&
         pyr_meshes_nest(pieces, error);
    cutter_destroy(&c);
    return ok;
}
