/* GEOS triangulates valid polygons well, but knows points by their coordinates and throws on a few.
 * So its answer is mapped back to indices and checked, and ear clipping stands behind it. */
#include "libcore/mesh/triangulate.h"

#include <string.h>

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include "libcore/base/random.h"
#include "libcore/mesh/ear_clipping.h"

typedef struct {
    GEOSContextHandle_t geos;
    const pyr_loops *loops;
    uint32_t region;
    pyr_table vertex_at; /* by the hash of a place; a collision fails the check at the end */
} mesher;

static uint64_t place_key(pyr_vec2 at)
{
    double numbers[2] = {at.x + 0.0, at.y + 0.0};
    uint64_t bits[2];
    memcpy(bits, numbers, sizeof bits);
    return pyr_mix(bits[0]) ^ bits[1];
}

static GEOSGeometry *make_ring(mesher *m, const pyr_loop *loop)
{
    GEOSCoordSequence *points =
        loop->count >= 3 ? GEOSCoordSeq_create_r(m->geos, loop->count + 1, 2) : NULL;
    if (!points)
        return NULL;
    for (uint32_t i = 0; i <= loop->count; i++) {
        pyr_corner corner = m->loops->corners.items[loop->first + i % loop->count];
        uint32_t *vertex = pyr_table_at(&m->vertex_at, place_key(corner.at));
        if (vertex)
            *vertex = corner.vertex;
        GEOSCoordSeq_setXY_r(m->geos, points, i, corner.at.x, corner.at.y);
    }
    return GEOSGeom_createLinearRing_r(m->geos, points);
}

static GEOSGeometry *make_polygon(mesher *m)
{
    const pyr_loop *all = m->loops->loops.items;
    GEOSGeometry **radial = PYR_ALLOC(m->loops->loops.count, GEOSGeometry *);
    if (!radial)
        return NULL;
    unsigned count = 0;
    radial[count++] = make_ring(m, &all[m->region]);
    for (size_t i = 0; radial[count - 1] && i < m->loops->loops.count; i++)
        if (all[i].region == m->region && i != m->region)
            radial[count++] = make_ring(m, &all[i]);
    GEOSGeometry *polygon = NULL;
    if (radial[count - 1])
        polygon = GEOSGeom_createPolygon_r(m->geos, radial[0], radial + 1, count - 1);
    else
        for (unsigned i = 0; i + 1 < count; i++)
            GEOSGeom_destroy_r(m->geos, radial[i]);
    free(radial);
    return polygon;
}

static bool add_triangle(const mesher *m, const GEOSGeometry *triangle, uint32_t tag,
                         pyr_mesh *mesh)
{
    const GEOSGeometry *outline = GEOSGetExteriorRing_r(m->geos, triangle);
    const GEOSCoordSequence *points = outline ? GEOSGeom_getCoordSeq_r(m->geos, outline) : NULL;
    uint32_t v[3];
    for (unsigned k = 0; k < 3; k++) {
        pyr_vec2 at;
        if (!points || !GEOSCoordSeq_getXY_r(m->geos, points, k, &at.x, &at.y))
            return false;
        v[k] = pyr_table_get(&m->vertex_at, place_key(at));
        if (v[k] == PYR_NONE)
            return false;
    }
    /* GEOS runs its triangles clockwise. */
    return pyr_mesh_add_triangle(mesh, v[0], v[2], v[1], tag, NULL);
}

/* Counts an edge up when it runs from the lower vertex and down when it runs back. */
static bool tally(pyr_table *edges, uint32_t from, uint32_t to, size_t *unbalanced)
{
    uint32_t *count =
        pyr_table_at(edges, from < to ? pyr_edge_key(from, to) : pyr_edge_key(to, from));
    if (!count)
        return false;
    *unbalanced -= *count != PYR_NONE;
    *count += from < to ? 1 : UINT32_MAX;
    *unbalanced += *count != PYR_NONE;
    return true;
}

/* Whether the triangles from `first` on have exactly the region's edges as their rim. */
static bool closes_region(const mesher *m, const pyr_mesh *mesh, size_t first)
{
    pyr_table edges = {0};
    size_t unbalanced = 0;
    bool ok = true;
    for (size_t t = first; t < mesh->triangles.count; t++)
        for (int k = 0; ok && k < 3; k++) {
            const uint32_t *v = mesh->triangles.items[t].v;
            ok = tally(&edges, v[k], v[(k + 1) % 3], &unbalanced);
        }
    for (size_t l = 0; l < m->loops->loops.count; l++) {
        const pyr_loop *loop = &m->loops->loops.items[l];
        const pyr_corner *corners = m->loops->corners.items + loop->first;
        for (uint32_t i = 0; ok && loop->region == m->region && i < loop->count; i++)
            ok = tally(&edges, corners[(i + 1) % loop->count].vertex, corners[i].vertex,
                       &unbalanced);
    }
    pyr_table_destroy(&edges);
    return ok && !unbalanced;
}

/* Leaves the mesh as it was if it fails. */
static bool try_delaunay(pyr_mesh *mesh, const pyr_loops *loops, uint32_t region, uint32_t tag)
{
    mesher m = {.geos = GEOS_init_r(), .loops = loops, .region = region};
    if (!m.geos)
        return false;
    size_t first = mesh->triangles.count;
    GEOSGeometry *polygon = make_polygon(&m), *triangles = NULL;
    if (polygon && GEOSisValid_r(m.geos, polygon) == 1)
        triangles = GEOSConstrainedDelaunayTriangulation_r(m.geos, polygon);
    bool ok = triangles != NULL;
    for (int i = 0; ok && i < GEOSGetNumGeometries_r(m.geos, triangles); i++)
        ok = add_triangle(&m, GEOSGetGeometryN_r(m.geos, triangles, i), tag, mesh);
    ok = ok && closes_region(&m, mesh, first);
    if (!ok)
        mesh->triangles.count = first;
    if (triangles)
        GEOSGeom_destroy_r(m.geos, triangles);
    if (polygon)
        GEOSGeom_destroy_r(m.geos, polygon);
    pyr_table_destroy(&m.vertex_at);
    GEOS_finish_r(m.geos);
    return ok;
}

bool pyr_triangulate_region(pyr_mesh *mesh, const pyr_loops *loops, uint32_t region, uint32_t tag,
                            pyr_error *error)
{
    return (loops->corners.count > 3 && loops->loops.items[region].area > 0 &&
            try_delaunay(mesh, loops, region, tag)) ||
           pyr_clip_ears(mesh, loops, region, tag, error);
}

bool pyr_triangulate(pyr_mesh *mesh, const pyr_edge *edges, size_t count, pyr_vec3 normal,
                     uint32_t tag, pyr_error *error)
{
    pyr_loops loops = {0};
    pyr_vec3 up = pyr_length(normal) > 0 ? pyr_unit(normal) : (pyr_vec3){0, 0, 1};
    bool ok = pyr_loops_find(&loops, mesh->vertices.items, edges, count, up, error);
    for (uint32_t i = 0; ok && i < loops.loops.count; i++)
        if (loops.loops.items[i].region == i)
            ok = pyr_triangulate_region(mesh, &loops, i, tag, error);
    pyr_loops_destroy(&loops);
    return ok;
}
