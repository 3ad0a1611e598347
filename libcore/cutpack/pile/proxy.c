#include "libcore/cutpack/pile/proxy.h"

#include "libcore/mesh/cut.h"
#include "libcore/mesh/topology.h"

#define PATCH_CELLS 3      /* along each side */
#define MARGIN_PITCHES 1.2 /* of distances beyond the clearance */

#define PROBES_TO_A_BALL 8  /* the rest lie on the surface */
#define BALL_CANDIDATES 400 /* nodes looked at for each ball */

/* Keeps the sharpest point in each cell of a grid: corners and edges are what parts meet with. A
 * cell has a place for a point that faces up and one that faces down, for the sake of thin plates.
 */
typedef struct {
    pyr_vec3 origin;
    double per_mm;
    int blocks[3];
    pyr_table slots; /* from a place to its index among the kept */
    PYR_LIST(pyr_float4) kept;
    PYR_LIST(pyr_ranked) order; /* the block of each kept point */
} sieve;

static bool sift(sieve *self, pyr_vec3 point, double normal_z, double sharpness)
{
    uint64_t block = 0, place = normal_z > 0;
    for (int axis = 0; axis < 3; axis++) {
        int cell = (int)(pyr_component(pyr_sub(point, self->origin), axis) * self->per_mm);
        block = block * (uint64_t)self->blocks[axis] + (uint64_t)(cell / PATCH_CELLS);
        place = place * PATCH_CELLS + (uint64_t)(cell % PATCH_CELLS);
    }
    uint32_t *slot = pyr_table_at(&self->slots, block << 8 | place);
    pyr_float4 offered = pyr_float4_of(point);
    offered[3] = (float)sharpness;
    if (!slot)
        return false;
    if (*slot != PYR_NONE) {
        if (offered[3] > self->kept.items[*slot][3])
            self->kept.items[*slot] = offered;
        return true;
    }
    *slot = (uint32_t)self->kept.count;
    return PYR_PUSH(&self->order, (pyr_ranked){(double)block, *slot}) &&
           PYR_PUSH(&self->kept, offered);
}

/* Sifts points along the convex edges, and then the vertices, each as sharp as all its edges. */
static bool sift_edges(sieve *self, const pyr_mesh *mesh, const pyr_vec3 *normals,
                       const uint32_t *twins, pyr_vec2 *corners)
{
    for (uint32_t edge = 0; edge < 3 * mesh->triangles.count; edge++) {
        if (twins[edge] == PYR_NONE || twins[edge] < edge)
            continue;
        const uint32_t *v = mesh->triangles.items[edge / 3].v;
        uint32_t ends[2] = {v[edge % 3], v[(edge + 1) % 3]};
        pyr_vec3 from = mesh->vertices.items[ends[0]], to = mesh->vertices.items[ends[1]];
        pyr_vec3 left = normals[edge / 3], right = normals[twins[edge] / 3];
        if (pyr_dot(pyr_cross(left, right), pyr_sub(to, from)) <= 0)
            continue;
        double sharpness = 1 - pyr_dot(left, right), normal_z = left.z + right.z;
        for (int k = 0; k < 2; k++)
            corners[ends[k]] = (pyr_vec2){corners[ends[k]].x + sharpness,
                                          corners[ends[k]].y + normal_z * sharpness};
        int steps = (int)(pyr_distance(from, to) * self->per_mm) + 1;
        for (int step = 1; step < steps; step++)
            if (!sift(self, pyr_lerp(from, to, (double)step / steps), normal_z, sharpness))
                return false;
    }
    for (size_t v = 0; v < mesh->vertices.count; v++)
        if (!sift(self, mesh->vertices.items[v], corners[v].y, corners[v].x))
            return false;
    return true;
}

static bool sift_surface(sieve *self, const pyr_mesh *mesh, pyr_error *error)
{
    pyr_scratch scratch = {0};
    pyr_surface_samples samples = {0};
    pyr_vec3 *normals = PYR_TAKE(&scratch, mesh->triangles.count, pyr_vec3);
    uint32_t *twins = PYR_TAKE(&scratch, 3 * mesh->triangles.count, uint32_t);
    pyr_vec2 *corners = PYR_TAKE(&scratch, mesh->vertices.count, pyr_vec2);
    bool ok = !scratch.failed && pyr_mesh_twins(mesh, twins, error) &&
              pyr_sample_surface(mesh, 1 / self->per_mm, &samples, error);
    for (size_t t = 0; ok && t < mesh->triangles.count; t++)
        normals[t] = pyr_unit(pyr_mesh_area_vector(mesh, t));
    ok = ok && sift_edges(self, mesh, normals, twins, corners);
    for (size_t s = 0; ok && s < samples.count; s++)
        ok = sift(self, samples.items[s].point, normals[samples.items[s].triangle].z, -1);
    PYR_LIST_FREE(&samples);
    pyr_scratch_release(&scratch);
    return ok || pyr_no_memory(error);
}

/* Spare lanes repeat the last point. */
static bool add_patch(pyr_piece_proxy *proxy, const pyr_float4 *points, const pyr_ranked *order,
                      size_t count)
{
    pyr_piece_proxy_patch patch = {(uint32_t)proxy->quads.count,
                                   (uint32_t)(proxy->quads.count + (count + 3) / 4)};
    int lane = (int)(proxy->patches.count % 4);
    if (!PYR_RESERVE(&proxy->quads, patch.end) || !PYR_PUSH(&proxy->patches, patch) ||
        (lane == 0 && !PYR_PUSH(&proxy->bounds, (pyr_balls){.radii = pyr_float4_splat(-INFINITY)})))
        return false;
    proxy->quads.count = patch.end;
    pyr_float4 low = points[order[0].index], high = low;
    for (size_t i = 0; i < 4 * (size_t)(patch.end - patch.first); i++) {
        pyr_float4 point = points[order[i < count ? i : count - 1].index];
        pyr_quad_set(&proxy->quads.items[patch.first + i / 4], (int)(i % 4), point);
        low = pyr_float4_min(low, point);
        high = pyr_float4_max(high, point);
    }
    pyr_float4 centre = (low + high) * 0.5F;
    double squared = 0;
    for (size_t i = 0; i < count; i++) {
        pyr_float4 way = points[order[i].index] - centre;
        squared = pyr_max(squared, pyr_float4_dot(way, way));
    }
    pyr_balls *bounds = &proxy->bounds.items[proxy->bounds.count - 1];
    pyr_quad_set(&bounds->centres, lane, centre);
    bounds->radii[lane] = (float)sqrt(squared);
    return true;
}

static bool find_points(pyr_piece_proxy *proxy, const pyr_mesh *mesh, pyr_box box, double spacing,
                        pyr_error *error)
{
    /* The grid is tied to the frame, so that a small move of a cut changes few of the points. */
    double side = PATCH_CELLS * spacing;
    sieve self = {.origin = {side * floor(box.min.x / side - 0.01),
                             side * floor(box.min.y / side - 0.01),
                             side * floor(box.min.z / side - 0.01)},
                  .per_mm = 1 / spacing};
    for (int axis = 0; axis < 3; axis++)
        self.blocks[axis] = (int)(pyr_component(pyr_box_size(box), axis) / side) + 3;
    bool ok = sift_surface(&self, mesh, error);
    const pyr_ranked *order = self.order.items;
    if (ok)
        pyr_rank(self.order.items, self.order.count);
    for (size_t end = 1, first = 0; ok && end <= self.order.count; end++)
        if (end == self.order.count || order[end].key != order[first].key) {
            ok = add_patch(proxy, self.kept.items, order + first, end - first);
            first = end;
        }
    pyr_table_destroy(&self.slots);
    PYR_LIST_FREE(&self.kept);
    PYR_LIST_FREE(&self.order);
    return ok || pyr_no_memory(error);
}

/* The ball at a node that adds most to those among the first `count` probes, with its radius in the
 * fourth lane. Where none adds anything, it is `otherwise`. */
static pyr_float4 next_ball(const pyr_piece_proxy *proxy, int count, pyr_float4 otherwise)
{
    const pyr_distances *field = &proxy->field;
    int nodes = (int)pyr_distances_nodes(field), row = field->size[0], layer = row * field->size[1];
    int stride = count == 0 ? 1 : (nodes / BALL_CANDIDATES) | 1;
    pyr_float4 best = otherwise;
    double most = 0;
    for (int node = count; node < nodes; node += stride) {
        double depth = -field->values[node], adds = depth;
        if (depth <= most)
            continue;
        pyr_float4 ball = pyr_distances_node(field, node % row, node % layer / row, node / layer);
        for (int i = 0; i < count / 4; i += PROBES_TO_A_BALL / 4) {
            pyr_float4 way = ball - pyr_quad_point(&proxy->probes[i].centres, 0);
            adds = pyr_min(adds,
                           depth + sqrtf(pyr_float4_dot(way, way)) - 2 * proxy->probes[i].radii[0]);
        }
        if (adds > most) {
            most = adds;
            best = ball;
            best[3] = (float)depth;
        }
    }
    return best;
}

/* Each probe on the surface is the point that is farthest from those before it. */
static bool find_probes(pyr_piece_proxy *proxy, pyr_error *error)
{
    const pyr_quad *quads = proxy->quads.items;
    pyr_float4 *apart = PYR_ALLOC(proxy->quads.count, pyr_float4);
    if (!apart)
        return pyr_no_memory(error);
    pyr_float4 probe = pyr_quad_point(quads, 0);
    for (int p = 0; p < PYR_PROXY_PROBES; p++) {
        if (p % PROBES_TO_A_BALL == 0)
            probe = next_ball(proxy, p, probe);
        pyr_quad_set(&proxy->probes[p / 4].centres, p % 4, probe);
        proxy->probes[p / 4].radii[p % 4] = probe[3];
        size_t farthest = 0;
        float most = -1;
        for (size_t q = 0; q < proxy->quads.count; q++) {
            pyr_float4 x = quads[q].x - probe[0], y = quads[q].y - probe[1],
                       z = quads[q].z - probe[2];
            pyr_float4 squared = x * x + y * y + z * z;
            apart[q] = p > 0 ? pyr_float4_min(apart[q], squared) : squared;
            if (-pyr_float4_min_lane(-apart[q]) > most) {
                most = -pyr_float4_min_lane(-apart[q]);
                farthest = q;
            }
        }
        probe = pyr_quad_point(&quads[farthest], pyr_float4_find(apart[farthest], most));
    }
    free(apart);
    return true;
}

static bool find_caps(pyr_piece_proxy *proxy, const pyr_mesh *mesh, pyr_error *error)
{
    pyr_cut_faces faces = {0};
    bool ok = pyr_mesh_cut_faces(mesh, &faces, error);
    for (size_t f = 0; ok && f < faces.count && f < PYR_PROXY_CAPS; f++) {
        const pyr_cut_face *face = &faces.items[f];
        double radius = 0;
        for (size_t t = 0; t < mesh->triangles.count; t++)
            for (int k = 0; k < 3 && mesh->triangles.items[t].tag == face->tag; k++)
                radius = pyr_max(radius, pyr_distance(pyr_mesh_corner(mesh, t, k), face->centre));
        proxy->caps[proxy->cap_count++] =
            (pyr_cap){pyr_float4_of(face->plane.normal), pyr_float4_of(face->centre), (float)radius,
                      face->tag};
    }
    PYR_LIST_FREE(&faces);
    return ok;
}

pyr_piece_proxy *pyr_piece_proxy_create(const pyr_mesh *mesh, const pyr_transform *frame,
                                        const pyr_resolution *resolution, pyr_error *error)
{
    pyr_mesh local = {0};
    pyr_piece_proxy *proxy = PYR_ALLOC(1, pyr_piece_proxy);
    if (!proxy) {
        pyr_error_set(error, "out of memory");
        return NULL;
    }
    atomic_init(&proxy->users, 1);
    pyr_box box = pyr_mesh_box(mesh, frame);
    pyr_vec3 half = pyr_scale(pyr_box_size(box), 0.5);
    proxy->middle = pyr_float4_of(pyr_box_centre(box));
    proxy->half = pyr_float4_of(half);
    for (int axis = 0; axis < 3; axis++) {
        double along = pyr_component(half, axis);
        double arm = sqrt(pyr_max(pyr_dot(half, half) - along * along, 0));
        proxy->per_arm[axis] = (float)(1 / pyr_max(0.7 * arm, resolution->pitch));
    }
    double margin = resolution->clearance + MARGIN_PITCHES * resolution->pitch;
    bool ok = pyr_mesh_append(&local, mesh, frame, error) &&
              pyr_distances_of_mesh(&proxy->field, &local, resolution->pitch, margin, error) &&
              find_points(proxy, &local, box, resolution->spacing, error) &&
              find_probes(proxy, error) && find_caps(proxy, &local, error);
    pyr_mesh_destroy(&local);
    if (!ok)
        pyr_piece_proxy_release(proxy);
    return ok ? proxy : NULL;
}

pyr_piece_proxy *pyr_piece_proxy_share(pyr_piece_proxy *proxy)
{
    if (proxy)
        atomic_fetch_add(&proxy->users, 1);
    return proxy;
}

void pyr_piece_proxy_release(pyr_piece_proxy *proxy)
{
    if (!proxy || atomic_fetch_sub(&proxy->users, 1) > 1)
        return;
    free(proxy->field.values);
    PYR_LIST_FREE(&proxy->quads);
    PYR_LIST_FREE(&proxy->bounds);
    PYR_LIST_FREE(&proxy->patches);
    free(proxy);
}

pyr_float4 pyr_piece_proxy_extent(const pyr_piece_proxy *proxy,
                                  const pyr_float4_transform *transform)
{
    pyr_float4 extent = {0};
    for (int k = 0; k < 3; k++)
        extent += pyr_float4_max(transform->column[k], -transform->column[k]) * proxy->half[k];
    return extent;
}
