#include "formats/model/reader.h"

#include <xxhash.h>

#include "formats/io/text.h"
#include "libcore/mesh/triangulate.h"

#define MAX_VERTICES (3 * (size_t)PYR_MAX_TRIANGLES)

pyr_scene *pyr_model_add_scene(pyr_model *model)
{
    return PYR_PUSH(model, (pyr_scene){0}) ? &model->items[model->count - 1] : NULL;
}

bool pyr_scene_add_object(pyr_scene *scene, pyr_word name, uint32_t *tag, pyr_error *error)
{
    /* Some exporters make an object of each face. Past the limit, they share the last name. */
    if (scene->objects.count < PYR_MAX_PARTS) {
        pyr_name clean = {{0}};
        if (name.size > 0)
            pyr_clean_text(clean.text, sizeof clean.text, name.text, name.size);
        if (!PYR_PUSH(&scene->objects, clean))
            return pyr_no_memory(error);
    }
    *tag = (uint32_t)scene->objects.count - 1;
    return true;
}

bool pyr_read_vertex(pyr_mesh *mesh, pyr_vec3 point, pyr_error *error)
{
    double reach = fabs(point.x) + fabs(point.y) + fabs(point.z);
    if (!isfinite(reach))
        return pyr_fail(error, "a coordinate is not a finite number");
    if (reach > PYR_MAX_FILE_COORDINATE)
        return pyr_fail(error, "a vertex lies %g units from the origin; the limit is %g", reach,
                        PYR_MAX_FILE_COORDINATE);
    if (mesh->vertices.count >= MAX_VERTICES)
        return pyr_fail(error, "more than %zu vertices, which is the limit", MAX_VERTICES);
    return PYR_PUSH(&mesh->vertices, point) || pyr_no_memory(error);
}

bool pyr_scan_vertex(pyr_scanner *scanner, pyr_mesh *mesh, pyr_error *error)
{
    pyr_vec3 point;
    return pyr_scan_number(scanner, &point.x, error) && pyr_scan_number(scanner, &point.y, error) &&
           pyr_scan_number(scanner, &point.z, error) && pyr_read_vertex(mesh, point, error);
}

bool pyr_check_triangle_count(size_t count, pyr_error *error)
{
    return count <= PYR_MAX_TRIANGLES ||
           pyr_fail(error, "more than %d triangles, which is the limit", PYR_MAX_TRIANGLES);
}

bool pyr_allow_triangles(pyr_allowance *allowance, size_t count, pyr_error *error)
{
    allowance->triangles += count;
    return pyr_check_triangle_count(allowance->triangles, error);
}

static size_t first_corner(const pyr_polygon_soup *faces, size_t face)
{
    return face > 0 ? faces->faces.items[face - 1].end : 0;
}

bool pyr_polygon_soup_add_corner(pyr_polygon_soup *faces, double index, pyr_error *error)
{
    if (!(index >= 0 && index < (double)MAX_VERTICES) || index != floor(index))
        return pyr_fail(error, "a face names a vertex that does not exist");
    if (faces->corners.count - first_corner(faces, faces->faces.count) >= PYR_MAX_POLYGON_CORNERS)
        return pyr_fail(error, "a face has more than %d corners, which is the limit",
                        PYR_MAX_POLYGON_CORNERS);
    return PYR_PUSH(&faces->corners, (uint32_t)index) || pyr_no_memory(error);
}

bool pyr_polygon_soup_close(pyr_polygon_soup *faces, uint32_t tag, pyr_error *error)
{
    size_t first = first_corner(faces, faces->faces.count);
    if (faces->corners.count - first < 3) {
        faces->corners.count = first;
        return true;
    }
    if (!PYR_PUSH(&faces->faces, (pyr_polygon_corners){(uint32_t)faces->corners.count, tag}))
        return pyr_no_memory(error);
    return pyr_check_triangle_count(faces->corners.count - 2 * faces->faces.count, error);
}

typedef struct {
    const uint32_t *corners;
    size_t count;
    size_t apex; /* the corner that a fan starts from */
    uint32_t tag;
} polygon;

static uint32_t from_apex(const polygon *face, size_t steps)
{
    return face->corners[(face->apex + steps) % face->count];
}

static pyr_vec3 fan_normal(const pyr_vec3 *points, const polygon *face, size_t last)
{
    pyr_vec3 apex = points[from_apex(face, 0)];
    return pyr_cross(pyr_sub(points[from_apex(face, last - 1)], apex),
                     pyr_sub(points[from_apex(face, last)], apex));
}

/* Whether the fan covers the polygon with no fold and no flat triangle. */
static bool fan_covers(const pyr_vec3 *points, const polygon *face, pyr_vec3 normal)
{
    for (size_t i = 2; i < face->count; i++)
        if (pyr_dot(fan_normal(points, face, i), normal) < 1e-9 * pyr_dot(normal, normal))
            return false;
    return true;
}

static bool add_polygon(pyr_mesh *mesh, const polygon *face, pyr_error *error)
{
    const pyr_vec3 *points = mesh->vertices.items;
    pyr_vec3 normal = {0, 0, 0};
    for (size_t i = 2; face->count > 3 && i < face->count; i++)
        normal = pyr_add(normal, fan_normal(points, face, i));

    bool ok = true;
    if (face->count == 3 || fan_covers(points, face, normal)) {
        for (size_t i = 2; ok && i < face->count; i++)
            ok = pyr_mesh_add_triangle(mesh, from_apex(face, 0), from_apex(face, i - 1),
                                       from_apex(face, i), face->tag, error);
        return ok;
    }
    pyr_edges edges = {0};
    for (size_t i = 0; ok && i < face->count; i++) {
        pyr_edge edge = {from_apex(face, i), from_apex(face, i + 1)};
        ok = edge.from == edge.to || PYR_PUSH(&edges, edge) || pyr_no_memory(error);
    }
    ok = ok && pyr_triangulate(mesh, edges.items, edges.count, pyr_unit(normal), face->tag, error);
    PYR_LIST_FREE(&edges);
    return ok;
}

/* A polygon on the same points as an earlier one starts from the same point, so that the two sides
 * of a double-sided face get the same triangles and can be told for what they are. */
static bool choose_apex(const pyr_vec3 *points, polygon *face, pyr_table *apexes)
{
    uint64_t key = 0;
    for (size_t i = 0; i < face->count; i++)
        key += XXH3_64bits(&points[face->corners[i]], sizeof *points);
    uint32_t *apex = pyr_table_at(apexes, key);
    if (apex && *apex == PYR_NONE)
        *apex = face->corners[0];
    for (size_t i = face->count; apex && i-- > 0;)
        if (pyr_distance(points[face->corners[i]], points[*apex]) == 0)
            face->apex = i;
    return apex != NULL;
}

bool pyr_polygon_soup_triangulate(const pyr_polygon_soup *faces, pyr_mesh *mesh, pyr_error *error)
{
    pyr_table apexes = {0};
    bool ok = true;
    for (size_t f = 0; ok && f < faces->faces.count; f++) {
        polygon face = {.corners = faces->corners.items + first_corner(faces, f),
                        .count = faces->faces.items[f].end - first_corner(faces, f),
                        .tag = faces->faces.items[f].tag};
        for (size_t i = 0; ok && i < face.count; i++)
            if (face.corners[i] >= mesh->vertices.count)
                ok = pyr_fail(error, "face %zu names a vertex beyond the %zu that there are", f + 1,
                              mesh->vertices.count);
        ok = ok &&
             (face.count == 3 || choose_apex(mesh->vertices.items, &face, &apexes) ||
              pyr_no_memory(error)) &&
             add_polygon(mesh, &face, error);
    }
    pyr_table_destroy(&apexes);
    return ok;
}

void pyr_polygon_soup_destroy(pyr_polygon_soup *faces)
{
    PYR_LIST_FREE(&faces->corners);
    PYR_LIST_FREE(&faces->faces);
}
