#include "libcore/mesh/topology.h"

#include "libcore/mesh/components.h"
#include "libcore/mesh/half_edge.h"

bool pyr_mesh_weld(pyr_mesh *mesh, pyr_error *error)
{
    size_t capacity = 16;
    while (capacity < mesh->vertices.count * 3 / 2)
        capacity *= 2;
    pyr_scratch scratch = {0};
    uint32_t *slots = PYR_TAKE(&scratch, capacity, uint32_t); /* a kept vertex, plus one */
    uint32_t *renamed = PYR_TAKE(&scratch, mesh->vertices.count, uint32_t);
    if (scratch.failed) {
        pyr_scratch_release(&scratch);
        return pyr_no_memory(error);
    }
    pyr_vec3 *points = mesh->vertices.items;
    uint32_t kept = 0;
    for (size_t i = 0; i < mesh->vertices.count; i++) {
        pyr_vec3 p = points[i];
        size_t at = pyr_point_hash(p) & (capacity - 1);
        for (; slots[at]; at = (at + 1) & (capacity - 1)) {
            pyr_vec3 q = points[slots[at] - 1];
            if (p.x == q.x && p.y == q.y && p.z == q.z)
                break;
        }
        if (!slots[at]) {
            points[kept] = p;
            slots[at] = ++kept;
        }
        renamed[i] = slots[at] - 1;
    }
    mesh->vertices.count = kept;

    size_t intact = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        pyr_triangle old = mesh->triangles.items[t];
        uint32_t a = renamed[old.v[0]], b = renamed[old.v[1]], c = renamed[old.v[2]];
        if (a != b && b != c && c != a)
            mesh->triangles.items[intact++] = (pyr_triangle){{a, b, c}, old.tag};
    }
    mesh->triangles.count = intact;
    pyr_scratch_release(&scratch);
    return true;
}

/* In each radial cycle, the half-edges that still lack a twin wait on a stack, which reuses the
 * links of the cycle. So the time is linear however many triangles share an edge. */
bool pyr_mesh_twins(const pyr_mesh *mesh, uint32_t *twins, pyr_error *error)
{
    pyr_indices radial = {0};
    if (!pyr_radial_find(mesh, &radial, error))
        return false;
    uint32_t *next = radial.items;
    for (uint32_t last = 0; last < radial.count; last++)
        for (uint32_t half = next[last], top = PYR_NONE, after; half <= last; half = after) {
            after = half < last ? next[half] : PYR_NONE;
            if (top != PYR_NONE && pyr_half_head(mesh, top) == pyr_half_tail(mesh, half)) {
                twins[half] = top;
                twins[top] = half;
                top = next[top];
            } else {
                twins[half] = PYR_NONE;
                next[half] = top;
                top = half;
            }
        }
    PYR_LIST_FREE(&radial);
    return true;
}

bool pyr_mesh_check(const pyr_mesh *mesh, pyr_error *error)
{
    size_t halves = 3 * mesh->triangles.count;
    if (!halves)
        return pyr_fail(error, "the mesh has no triangles");
    for (size_t i = 0; i < mesh->vertices.count; i++)
        if (!isfinite(pyr_length(mesh->vertices.items[i])))
            return pyr_fail(error, "vertex %zu is not a finite point", i);
    for (uint32_t half = 0; half < halves; half++)
        if (pyr_half_tail(mesh, half) >= mesh->vertices.count)
            return pyr_fail(error, "triangle %u names a vertex that is not there", half / 3);

    pyr_indices boundary = {0};
    bool ok = pyr_mesh_boundary(mesh, &boundary, error);
    size_t open = boundary.count;
    PYR_LIST_FREE(&boundary);
    if (!ok)
        return false;
    if (open)
        return pyr_fail(error, "the mesh is not watertight: %zu edges are open", open);
    return pyr_mesh_volume(mesh) > 0 || pyr_fail(error, "the mesh is flat or inside out");
}

/* `renamed` holds each vertex's index in the piece that `owner` names. */
static bool add_piece(const pyr_mesh *mesh, const uint32_t *next, uint32_t first, uint32_t *owner,
                      uint32_t *renamed, pyr_meshes *pieces, pyr_error *error)
{
    pyr_mesh piece = {0};
    bool ok = true;
    for (uint32_t t = first; ok && t != PYR_NONE; t = next[t]) {
        pyr_triangle triangle = mesh->triangles.items[t];
        for (int k = 0; ok && k < 3; k++) {
            uint32_t v = triangle.v[k];
            if (owner[v] != first + 1) {
                owner[v] = first + 1;
                renamed[v] = (uint32_t)piece.vertices.count;
                ok = PYR_PUSH(&piece.vertices, mesh->vertices.items[v]);
            }
            triangle.v[k] = renamed[v];
        }
        ok = ok && PYR_PUSH(&piece.triangles, triangle);
    }
    ok = ok ? pyr_meshes_adopt(pieces, &piece, error) : pyr_no_memory(error);
    pyr_mesh_destroy(&piece);
    return ok;
}

bool pyr_mesh_split(const pyr_mesh *mesh, const uint32_t *labels, size_t label_count,
                    pyr_meshes *pieces, pyr_error *error)
{
    pyr_scratch scratch = {0};
    uint32_t *first = PYR_TAKE(&scratch, label_count, uint32_t);
    uint32_t *next = PYR_TAKE(&scratch, mesh->triangles.count, uint32_t);
    uint32_t *owner = PYR_TAKE(&scratch, mesh->vertices.count, uint32_t);
    uint32_t *renamed = PYR_TAKE(&scratch, mesh->vertices.count, uint32_t);
    bool ok = !scratch.failed || pyr_no_memory(error);
    for (size_t label = 0; ok && label < label_count; label++)
        first[label] = PYR_NONE;
    for (uint32_t t = (uint32_t)mesh->triangles.count; ok && t-- > 0;)
        if (labels[t] != PYR_NONE) {
            next[t] = first[labels[t]];
            first[labels[t]] = t;
        }
    for (uint32_t t = 0; ok && t < mesh->triangles.count; t++)
        if (labels[t] != PYR_NONE && first[labels[t]] == t)
            ok = add_piece(mesh, next, t, owner, renamed, pieces, error);
    pyr_scratch_release(&scratch);
    return ok;
}

bool pyr_mesh_shells(const pyr_mesh *mesh, pyr_meshes *shells, pyr_error *error)
{
    pyr_components components = {0};
    bool ok = pyr_components_find(&components, mesh, error) &&
              pyr_mesh_split(mesh, components.shell_of, components.shells.count, shells, error);
    pyr_components_destroy(&components);
    return ok;
}

static uint32_t host_of(const pyr_meshes *shells, const double *volumes, const pyr_box *boxes,
                        size_t cavity)
{
    pyr_vec3 point = pyr_mesh_triangle_centre(&shells->items[cavity], 0);
    uint32_t host = PYR_NONE, nearest = PYR_NONE;
    double least = INFINITY;
    size_t around = 0;
    for (uint32_t i = 0; i < shells->count; i++) {
        double distance = pyr_box_distance(boxes[i], point);
        around += volumes[i] > 0 && distance == 0;
        if (volumes[i] > 0 && distance < least) {
            least = distance;
            nearest = i;
        }
    }
    for (uint32_t i = 0; around > 1 && i < shells->count; i++)
        if (volumes[i] > -volumes[cavity] && pyr_box_distance(boxes[i], point) == 0 &&
            (host == PYR_NONE || volumes[i] < volumes[host]) &&
            pyr_mesh_winding(&shells->items[i], point) > 0.25)
            host = i;
    return host != PYR_NONE ? host : nearest;
}

bool pyr_meshes_nest(pyr_meshes *shells, pyr_error *error)
{
    if (shells->count < 2)
        return true;
    pyr_scratch scratch = {0};
    double *volumes = PYR_TAKE(&scratch, shells->count, double);
    pyr_box *boxes = PYR_TAKE(&scratch, shells->count, pyr_box);
    uint32_t *hosts = PYR_TAKE(&scratch, shells->count, uint32_t);
    bool ok = !scratch.failed || pyr_no_memory(error);
    for (size_t i = 0; ok && i < shells->count; i++) {
        volumes[i] = pyr_mesh_volume(&shells->items[i]);
        boxes[i] = pyr_mesh_box(&shells->items[i], NULL);
    }
    for (size_t i = 0; ok && i < shells->count; i++)
        hosts[i] = volumes[i] > 0 ? PYR_NONE : host_of(shells, volumes, boxes, i);
    for (size_t i = 0; ok && i < shells->count; i++)
        if (hosts[i] != PYR_NONE) {
            ok = pyr_mesh_append(&shells->items[hosts[i]], &shells->items[i], NULL, error);
            pyr_mesh_destroy(&shells->items[i]);
        }
    size_t kept = 0;
    for (size_t i = 0; i < shells->count; i++)
        if (shells->items[i].triangles.count)
            shells->items[kept++] = shells->items[i];
    shells->count = kept;
    pyr_scratch_release(&scratch);
    return ok;
}

bool pyr_mesh_bodies(const pyr_mesh *mesh, pyr_meshes *bodies, pyr_error *error)
{
    return pyr_mesh_shells(mesh, bodies, error) && pyr_meshes_nest(bodies, error);
}

/* The solid angle of each triangle is that of Van Oosterom and Strackee 1983. */
double pyr_mesh_winding(const pyr_mesh *mesh, pyr_vec3 point)
{
    double half_angles = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        pyr_vec3 a = pyr_sub(pyr_mesh_corner(mesh, t, 0), point);
        pyr_vec3 b = pyr_sub(pyr_mesh_corner(mesh, t, 1), point);
        pyr_vec3 c = pyr_sub(pyr_mesh_corner(mesh, t, 2), point);
        double la = pyr_length(a), lb = pyr_length(b), lc = pyr_length(c);
        half_angles +=
            atan2(pyr_dot(a, pyr_cross(b, c)),
                  la * lb * lc + pyr_dot(a, b) * lc + pyr_dot(b, c) * la + pyr_dot(c, a) * lb);
    }
    return half_angles / (2 * PYR_PI);
}
