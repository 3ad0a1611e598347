/* GEOS triangulates valid polygons well, but knows points by their coordinates and throws on a few.
 * So its answer is mapped back to indices and checked, and ear clipping stands behind it. */
#include "libcore/mesh/triangulate.h"

#include <string.h>

#define GEOS_USE_ONLY_R_API
#include <geos_c.h>

#include "libcore/base/random.h"
#include "libcore/mesh/ear_clipping.h"
#include "libcore/mesh/half_edge.h"

typedef struct {
    GEOSContextHandle_t geos;
    const pyr_loops *loops;
    uint32_t region;
    pyr_table vertex_at; /* by the hash of a place; a collision fails the check at the end */
    bool no_memory;
} mesher;

static uint64_t place_key(pyr_vec2 at)
{
    return pyr_point_hash((pyr_vec3){at.x, at.y, 0});
}

/* GEOS reports the text of its exceptions, and nothing else tells their cause. */
static void note_exception(const char *message, void *user)
{
    mesher *m = user;
    m->no_memory |= strstr(message, "bad_alloc") != NULL;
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
        m->no_memory |= !vertex;
        if (vertex)
            *vertex = corner.vertex;
        GEOSCoordSeq_setXY_r(m->geos, points, i, corner.at.x, corner.at.y);
    }
    return GEOSGeom_createLinearRing_r(m->geos, points);
}

static GEOSGeometry *make_polygon(mesher *m)
{
    const pyr_loop *all = m->loops->loops.items;
    GEOSGeometry **rings = PYR_ALLOC(m->loops->loops.count, GEOSGeometry *);
    m->no_memory |= !rings;
    if (!rings)
        return NULL;
    unsigned count = 0;
    rings[count++] = make_ring(m, &all[m->region]);
    for (size_t i = 0; rings[count - 1] && i < m->loops->loops.count; i++)
        if (all[i].region == m->region && i != m->region)
            rings[count++] = make_ring(m, &all[i]);
    GEOSGeometry *polygon = NULL;
    if (rings[count - 1])
        polygon = GEOSGeom_createPolygon_r(m->geos, rings[0], rings + 1, count - 1);
    else
        for (unsigned i = 0; i + 1 < count; i++)
            GEOSGeom_destroy_r(m->geos, rings[i]);
    free(rings);
    return polygon;
}

static bool add_triangle(mesher *m, const GEOSGeometry *triangle, uint32_t tag, pyr_mesh *mesh)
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
    m->no_memory |= !pyr_mesh_add_triangle(mesh, v[0], v[2], v[1], tag, NULL);
    return !m->no_memory;
}

/* A hash that cancels that of the edge which runs the other way. */
static uint64_t signed_hash(uint32_t from, uint32_t to)
{
    return pyr_mix(pyr_edge_key(from, to)) - pyr_mix(pyr_edge_key(to, from));
}

/* Whether the triangles from `first` on have exactly the region's edges as their rim. */
static bool closes_region(const mesher *m, const pyr_mesh *mesh, size_t first)
{
    uint64_t balance = 0;
    for (uint32_t h = 3 * (uint32_t)first; h < 3 * mesh->triangles.count; h++)
        balance += signed_hash(pyr_half_tail(mesh, h), pyr_half_head(mesh, h));
    for (size_t l = 0; l < m->loops->loops.count; l++) {
        const pyr_loop *loop = &m->loops->loops.items[l];
        const pyr_corner *corners = m->loops->corners.items + loop->first;
        for (uint32_t i = 0; loop->region == m->region && i < loop->count; i++)
            balance -= signed_hash(corners[i].vertex, corners[(i + 1) % loop->count].vertex);
    }
    return balance == 0;
}

/* Leaves the mesh as it was if it fails. */
static bool try_delaunay(pyr_mesh *mesh, const pyr_loops *loops, uint32_t region, uint32_t tag,
                         bool *no_memory)
{
    mesher m = {.geos = GEOS_init_r(), .loops = loops, .region = region};
    *no_memory = !m.geos;
    if (!m.geos)
        return false;
    GEOSContext_setErrorMessageHandler_r(m.geos, note_exception, &m);
    size_t first = mesh->triangles.count;
    GEOSGeometry *polygon = make_polygon(&m), *triangles = NULL;
    if (polygon && GEOSisValid_r(m.geos, polygon) == 1)
        triangles = GEOSConstrainedDelaunayTriangulation_r(m.geos, polygon);
    bool ok = triangles != NULL;
    for (int i = 0; ok && i < GEOSGetNumGeometries_r(m.geos, triangles); i++)
        ok = add_triangle(&m, GEOSGetGeometryN_r(m.geos, triangles, i), tag, mesh);
    *no_memory = m.no_memory;
    ok = ok && !m.no_memory && closes_region(&m, mesh, first);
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
    bool no_memory = false,
         suits_geos = loops->corners.count > 3 && loops->loops.items[region].area > 0;
    if (suits_geos && try_delaunay(mesh, loops, region, tag, &no_memory))
        return true;
    if (no_memory)
        return pyr_no_memory(error);
    return pyr_clip_ears(mesh, loops, region, tag, error);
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
