/* Convex hulls by Quickhull (Barber, Dobkin and Huhdanpaa 1996), and the boxes that fit them. */
#include "libcore/mesh/hull.h"

#include <stdio.h>

#include <libqhull_r/qhull_ra.h>

#define FLAT_COSINE 0.99985 /* one degree */
#define FLAT_CANDIDATES 256
#define BOX_FLATS 24
#define BOX_YAWS 90

static bool add_facets(qhT *qh, const pyr_points *points, pyr_mesh *hull, pyr_error *error)
{
    pyr_mesh cloud = {.vertices = *points};
    if (!pyr_mesh_append(hull, &cloud, NULL, error))
        return false;
    for (facetT *facet = qh->facet_list; facet && facet->next; facet = facet->next) {
        uint32_t v[3];
        for (int k = 0; k < 3; k++)
            v[k] = (uint32_t)qh_pointid(qh, SETelemt_(facet->vertices, k, vertexT)->point);
        int swap = facet->toporient ? 0 : 1;
        if (!pyr_mesh_add_triangle(hull, v[swap], v[1 - swap], v[2], PYR_TAG_SURFACE, error))
            return false;
    }
    if (pyr_mesh_volume(hull) < 0)
        pyr_mesh_flip(hull);
    return pyr_mesh_compact(hull, error);
}

bool pyr_hull(const pyr_points *points, pyr_mesh *hull, pyr_error *error)
{
    /* qhull insists on a stream for its complaints. */
    char complaints[256], command[] = "qhull Qt Pp Q12";
    FILE *sink = fmemopen(complaints, sizeof complaints, "w");
    qhT *qh = PYR_ALLOC(1, qhT);
    bool ok = (sink && qh) || pyr_no_memory(error);
    if (ok) {
        qh_zero(qh, sink);
        int status = qh_ERRsingular;
        if (points->count >= 4)
            status = qh_new_qhull(qh, 3, (int)points->count, &points->items->x, False, command,
                                  NULL, sink);
        if (status == qh_ERRnone)
            ok = add_facets(qh, points, hull, error);
        else
            ok = pyr_fail(error, status == qh_ERRmem ? PYR_NO_MEMORY_TEXT : "the shape is flat");
        int blocks, bytes;
        qh_freeqhull(qh, !qh_ALL);
        qh_memfreeshort(qh, &blocks, &bytes);
    }
    free(qh);
    if (sink)
        fclose(sink);
    return ok;
}

static int compare_places(const void *left, const void *right)
{
    const pyr_vec2 *a = left, *b = right;
    if (a->x != b->x)
        return a->x < b->x ? -1 : 1;
    return (a->y > b->y) - (a->y < b->y);
}

/* Drops the points inside the octagon of the extreme ones (Akl and Toussaint 1978). */
static size_t drop_inner(pyr_vec2 *places, size_t count)
{
    static const pyr_vec2 directions[8] = {{1, 0},  {1, 1},   {0, 1},  {-1, 1},
                                           {-1, 0}, {-1, -1}, {0, -1}, {1, -1}};
    pyr_vec2 extreme[9];
    for (int w = 0; w < 8; w++) {
        size_t best = 0;
        double farthest = -INFINITY;
        for (size_t i = 0; i < count; i++) {
            double reach = places[i].x * directions[w].x + places[i].y * directions[w].y;
            best = reach > farthest ? i : best;
            farthest = pyr_max(reach, farthest);
        }
        extreme[w] = places[best];
    }
    extreme[8] = extreme[0];
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        bool outer = false;
        for (int w = 0; !outer && w < 8; w++)
            outer = pyr_orient(extreme[w], extreme[w + 1], places[i]) < 0 ||
                    !compare_places(&extreme[w], &places[i]);
        if (outer)
            places[kept++] = places[i];
    }
    return kept;
}

/* Andrew's monotone chain. Searches call this too often to start qhull for it. */
bool pyr_hull_outline(const pyr_points *points, const pyr_transform *transform,
                      pyr_outline *outline, pyr_error *error)
{
    pyr_vec2 *places = PYR_ALLOC(points->count, pyr_vec2);
    if (!places)
        return pyr_no_memory(error);
    for (size_t i = 0; i < points->count; i++) {
        pyr_vec3 p = transform ? pyr_apply(transform, points->items[i]) : points->items[i];
        places[i] = (pyr_vec2){p.x, p.y};
    }
    size_t count = drop_inner(places, points->count), size = 0;
    qsort(places, count, sizeof *places, compare_places);
    bool ok = PYR_RESERVE(outline, 2 * count) || pyr_no_memory(error);
    for (int back = 0; ok && count && back < 2; back++) {
        size_t fixed = size;
        for (size_t i = 0; i < count; i++) {
            pyr_vec2 p = places[back ? count - 1 - i : i];
            while (size >= fixed + 2 &&
                   pyr_orient(outline->items[size - 2], outline->items[size - 1], p) <= 0)
                size--;
            outline->items[size++] = p;
        }
        size -= count > 1; /* the other chain starts with this point */
    }
    outline->count = size;
    free(places);
    return ok;
}

/* Sums area vectors over small cells of the sphere of directions. */
static bool bin_normals(const pyr_mesh *mesh, pyr_points *sums)
{
    pyr_table cells = {0};
    bool ok = true;
    for (size_t t = 0; ok && t < mesh->triangles.count; t++) {
        pyr_vec3 area = pyr_mesh_area_vector(mesh, t);
        pyr_vec3 cell = pyr_step((pyr_vec3){128.5, 128.5, 128.5}, pyr_unit(area), 100);
        uint32_t *sum =
            pyr_table_at(&cells, (uint64_t)cell.x << 16 | (uint64_t)cell.y << 8 | (uint64_t)cell.z);
        if (sum && *sum < sums->count)
            sums->items[*sum] = pyr_add(sums->items[*sum], area);
        else if ((ok = sum && PYR_PUSH(sums, area)))
            *sum = (uint32_t)sums->count - 1;
    }
    pyr_table_destroy(&cells);
    return ok;
}

bool pyr_mesh_flats(const pyr_mesh *mesh, pyr_vec3 *normals, size_t most, size_t *count,
                    pyr_error *error)
{
    pyr_points sums = {0};
    pyr_ranked *order = bin_normals(mesh, &sums) ? PYR_ALLOC(sums.count, pyr_ranked) : NULL;
    *count = 0;
    if (!order) {
        PYR_LIST_FREE(&sums);
        return pyr_no_memory(error);
    }
    for (uint32_t i = 0; i < sums.count; i++)
        order[i] = (pyr_ranked){-pyr_length(sums.items[i]), i};
    pyr_rank(order, sums.count);
    /* A flat keeps the normal of its largest cell, and gains the area of the cells beside it. */
    size_t flats = 0;
    for (size_t i = 0; i < sums.count && i < FLAT_CANDIDATES + most && order[i].key < 0; i++) {
        pyr_vec3 normal = sums.items[order[i].index] = pyr_unit(sums.items[order[i].index]);
        size_t f = 0;
        while (f < flats && pyr_dot(normal, sums.items[order[f].index]) < FLAT_COSINE)
            f++;
        if (f < flats)
            order[f].key += order[i].key;
        else
            order[flats++] = order[i];
    }
    pyr_rank(order, flats);
    for (; *count < flats && *count < most; ++*count)
        normals[*count] = sums.items[order[*count].index];
    free(order);
    PYR_LIST_FREE(&sums);
    return true;
}

pyr_vec2 pyr_outline_span(const pyr_outline *outline, pyr_vec2 direction)
{
    pyr_vec2 span = {INFINITY, -INFINITY};
    for (size_t i = 0; i < outline->count; i++) {
        double along = outline->items[i].x * direction.x + outline->items[i].y * direction.y;
        span = (pyr_vec2){pyr_min(span.x, along), pyr_max(span.y, along)};
    }
    return span;
}

/* One side of the least rectangle lies along an edge (Freeman and Shapira 1975). */
double pyr_outline_tightest_yaw(const pyr_outline *outline)
{
    double least = INFINITY, best = 0;
    for (size_t i = 0; i < outline->count; i += 1 + outline->count / BOX_YAWS) {
        pyr_vec2 a = outline->items[i], b = outline->items[(i + 1) % outline->count];
        pyr_vec3 edge = pyr_unit((pyr_vec3){b.x - a.x, b.y - a.y, 0});
        pyr_vec2 along = pyr_outline_span(outline, (pyr_vec2){edge.x, edge.y});
        pyr_vec2 across = pyr_outline_span(outline, (pyr_vec2){-edge.y, edge.x});
        double area = (along.y - along.x) * (across.y - across.x);
        if (area < least * (1 - 1e-9)) {
            least = area;
            best = -atan2(edge.y, edge.x);
        }
    }
    return best;
}

static pyr_transform longest_side_first(pyr_transform rotation, pyr_vec3 size)
{
    pyr_ranked sides[3] = {{-size.x, 0}, {-size.y, 1}, {-size.z, 2}};
    pyr_rank(sides, 3);
    pyr_vec3 x = rotation.row[sides[0].index], y = rotation.row[sides[1].index];
    return (pyr_transform){{x, y, pyr_cross(x, y)}, {0, 0, 0}};
}

bool pyr_hull_tightest_rotation(const pyr_mesh *hull, pyr_transform *rotation, pyr_error *error)
{
    pyr_vec3 ups[3 + BOX_FLATS] = {{0, 0, 1}, {0, 1, 0}, {1, 0, 0}};
    size_t flats;
    bool ok = pyr_mesh_flats(hull, ups + 3, BOX_FLATS, &flats, error);
    double least = INFINITY;
    *rotation = pyr_transform_identity();
    /* The last tries stand on the other sides of the best box so far. */
    for (size_t i = 0; ok && i < 3 + flats + 4; i++) {
        pyr_transform trial = pyr_rotation_upright(i < 3 + flats ? ups[i] : rotation->row[i % 3]);
        pyr_outline outline = {0};
        ok = pyr_hull_outline(&hull->vertices, &trial, &outline, error);
        trial = pyr_transform_then(
            trial, pyr_rotation_about((pyr_vec3){0, 0, 1}, pyr_outline_tightest_yaw(&outline)));
        pyr_vec3 size = pyr_box_size(pyr_mesh_box(hull, &trial));
        if (size.x * size.y * size.z < least * (1 - 1e-9)) {
            least = size.x * size.y * size.z;
            *rotation = longest_side_first(trial, size);
        }
        PYR_LIST_FREE(&outline);
    }
    return ok;
}
