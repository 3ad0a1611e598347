#include "libcore/mesh/topology.h"

#include "libcore/base/union_find.h"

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

    size_t whole = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        pyr_triangle old = mesh->triangles.items[t];
        uint32_t a = renamed[old.v[0]], b = renamed[old.v[1]], c = renamed[old.v[2]];
        if (a != b && b != c && c != a)
            mesh->triangles.items[whole++] = (pyr_triangle){{a, b, c}, old.tag};
    }
    mesh->triangles.count = whole;
    pyr_scratch_release(&scratch);
    return true;
}

static uint32_t tail_of(const pyr_mesh *mesh, uint32_t half)
{
    return mesh->triangles.items[half / 3].v[half % 3];
}

static uint32_t head_of(const pyr_mesh *mesh, uint32_t half)
{
    return mesh->triangles.items[half / 3].v[(half + 1) % 3];
}

/* Half-edges are filed under their lower vertex. Within one file, those that still lack a twin
 * wait on a stack for each upper vertex, so the time is linear even around a hub of many edges. */
bool pyr_mesh_twins(const pyr_mesh *mesh, uint32_t *twins, pyr_error *error)
{
    size_t vertices = mesh->vertices.count;
    uint32_t halves = (uint32_t)(3 * mesh->triangles.count);
    pyr_scratch scratch = {0};
    uint32_t *first = PYR_TAKE(&scratch, vertices, uint32_t);
    uint32_t *waiting = PYR_TAKE(&scratch, vertices, uint32_t);
    uint32_t *next = PYR_TAKE(&scratch, halves, uint32_t);
    if (scratch.failed) {
        pyr_scratch_release(&scratch);
        return pyr_no_memory(error);
    }
    for (size_t v = 0; v < vertices; v++)
        first[v] = waiting[v] = PYR_NONE;
    for (uint32_t half = halves; half-- > 0;) {
        uint32_t tail = tail_of(mesh, half), head = head_of(mesh, half);
        uint32_t lower = tail < head ? tail : head;
        next[half] = first[lower];
        first[lower] = half;
        twins[half] = PYR_NONE;
    }
    for (uint32_t lower = 0; lower < vertices; lower++)
        for (uint32_t half = first[lower], following; half != PYR_NONE; half = following) {
            following = next[half];
            uint32_t tail = tail_of(mesh, half);
            uint32_t upper = tail ^ head_of(mesh, half) ^ lower;
            uint32_t top = waiting[upper];
            if (top != PYR_NONE && (tail_of(mesh, top) ^ head_of(mesh, top) ^ upper) != lower)
                top = PYR_NONE; /* left over from an earlier file */
            if (top != PYR_NONE && head_of(mesh, top) == tail) {
                twins[half] = top;
                twins[top] = half;
                waiting[upper] = next[top];
            } else {
                next[half] = top;
                waiting[upper] = half;
            }
        }
    pyr_scratch_release(&scratch);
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
        if (tail_of(mesh, half) >= mesh->vertices.count)
            return pyr_fail(error, "triangle %u names a vertex that is not there", half / 3);

    uint32_t *twins = PYR_ALLOC(halves, uint32_t);
    bool ok = twins ? pyr_mesh_twins(mesh, twins, error) : pyr_no_memory(error);
    size_t open = 0;
    for (uint32_t half = 0; ok && half < halves; half++)
        open += twins[half] == PYR_NONE && tail_of(mesh, half) != head_of(mesh, half);
    free(twins);
    if (ok && open)
        return pyr_fail(error, "the mesh is not watertight: %zu edges are open", open);
    return ok && (pyr_mesh_volume(mesh) > 0 || pyr_fail(error, "the mesh is flat or inside out"));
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
    pyr_scratch scratch = {0};
    uint32_t *sets = PYR_TAKE(&scratch, mesh->vertices.count, uint32_t);
    uint32_t *labels = PYR_TAKE(&scratch, mesh->triangles.count, uint32_t);
    bool ok = !scratch.failed || pyr_no_memory(error);
    if (ok) {
        pyr_sets_reset(sets, mesh->vertices.count);
        for (size_t t = 0; t < mesh->triangles.count; t++) {
            const uint32_t *v = mesh->triangles.items[t].v;
            pyr_sets_join(sets, v[0], v[1]);
            pyr_sets_join(sets, v[0], v[2]);
        }
        for (size_t t = 0; t < mesh->triangles.count; t++)
            labels[t] = pyr_sets_find(sets, mesh->triangles.items[t].v[0]);
        ok = pyr_mesh_split(mesh, labels, mesh->vertices.count, shells, error);
    }
    pyr_scratch_release(&scratch);
    return ok;
}

static uint32_t host_of(const pyr_meshes *shells, const double *volumes, const pyr_box *boxes,
                        size_t cavity)
{
    /* The middle of a triangle: a corner may touch another shell. */
    const pyr_mesh *mesh = &shells->items[cavity];
    pyr_vec3 point =
        pyr_lerp(pyr_lerp(pyr_mesh_corner(mesh, 0, 0), pyr_mesh_corner(mesh, 0, 1), 0.5),
                 pyr_mesh_corner(mesh, 0, 2), 1.0 / 3);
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
