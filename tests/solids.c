#include "tests/solids.h"

#include "libcore/mesh/shapes.h"
#include "libcore/mesh/topology.h"

#define BLOCKS_ACROSS 24
#define LUMPS 6
#define BLEND_MM 2.5

static void must(bool succeeded)
{
    if (!succeeded)
        abort();
}

/* Revolves `count` points of a circle about (centre, 0), from its bottom on, `step` apart. */
static bool add_revolved_arc(pyr_mesh *mesh, double centre, double radius, int count, double step,
                             int sides, pyr_error *error)
{
    pyr_vec2 *profile = PYR_ALLOC(count, pyr_vec2);
    if (!profile)
        return pyr_no_memory(error);
    for (int i = 0; i < count; i++) {
        double x = centre + radius * sin(step * i);
        profile[i] = (pyr_vec2){x > radius * 1e-12 ? x : 0, -radius * cos(step * i)};
    }
    bool ok = pyr_mesh_add_lathe(mesh, profile, count, sides, error);
    free(profile);
    return ok;
}

bool pyr_mesh_add_sphere(pyr_mesh *mesh, double radius, int sides, pyr_error *error)
{
    int bands = sides / 2;
    return add_revolved_arc(mesh, 0, radius, bands + 1, PYR_PI / bands, sides, error);
}

bool pyr_mesh_add_torus(pyr_mesh *mesh, double radius, double tube, int sides, pyr_error *error)
{
    int bands = sides / 2 > 3 ? sides / 2 : 3;
    return add_revolved_arc(mesh, radius, tube, bands, 2 * PYR_PI / bands, sides, error);
}

pyr_mesh test_box(double x, double y, double z)
{
    pyr_mesh mesh = {0};
    must(pyr_mesh_add_box(&mesh, (pyr_box){{0, 0, 0}, {x, y, z}}, NULL));
    return mesh;
}

pyr_mesh test_blob(pyr_random *random, double radius, int sides)
{
    pyr_mesh mesh = {0};
    must(pyr_mesh_add_sphere(&mesh, 1, sides, NULL));
    pyr_vec3 waves[LUMPS];
    for (int i = 0; i < LUMPS; i++)
        waves[i] = pyr_scale(pyr_random_direction(random), 2 + i);
    for (size_t v = 0; v < mesh.vertices.count; v++) {
        double reach = 1;
        for (int i = 0; i < LUMPS; i++)
            reach += 0.11 * sin(pyr_dot(waves[i], mesh.vertices.items[v]) + i);
        mesh.vertices.items[v] = pyr_scale(mesh.vertices.items[v], radius * reach);
    }
    return mesh;
}

/* The square at the low side of a cell along an axis, facing along that axis or against it. */
static void add_square(pyr_mesh *mesh, const int cell[3], int axis, bool along, double side)
{
    uint32_t first = (uint32_t)mesh->vertices.count;
    for (int k = 0; k < 4; k++) {
        int at[3] = {cell[0] - 1, cell[1] - 1, cell[2] - 1};
        at[(axis + (along ? 1 : 2)) % 3] += k == 1 || k == 2;
        at[(axis + (along ? 2 : 1)) % 3] += k >= 2;
        must(pyr_mesh_add_vertex(mesh, pyr_scale((pyr_vec3){at[0], at[1], at[2]}, side), NULL));
    }
    must(pyr_mesh_add_triangle(mesh, first, first + 1, first + 2, PYR_TAG_SURFACE, NULL) &&
         pyr_mesh_add_triangle(mesh, first, first + 2, first + 3, PYR_TAG_SURFACE, NULL));
}

pyr_mesh test_blocks(const char *cells, double side)
{
    enum { N = BLOCKS_ACROSS };
    bool filled[N][N][N] = {0};
    for (int x = 1, y = 1, z = 1; *cells; cells++) {
        must(x < N && y < N - 1 && z < N - 1 && (*cells != '#' || x < N - 1));
        filled[x][y][z] = *cells == '#';
        x = *cells == '/' || *cells == ' ' ? 1 : x + 1;
        y = *cells == '/' ? 1 : y + (*cells == ' ');
        z += *cells == '/';
    }
    pyr_mesh mesh = {0};
    for (int i = 0; i < N * N * N; i++)
        for (int axis = 0; axis < 3; axis++) {
            int at[3] = {i % N, i / N % N, i / N / N};
            if (at[axis] == 0)
                continue;
            bool behind = filled[at[0] - (axis == 0)][at[1] - (axis == 1)][at[2] - (axis == 2)];
            if (behind != filled[at[0]][at[1]][at[2]])
                add_square(&mesh, at, axis, behind, side);
        }
    must(pyr_mesh_weld(&mesh, NULL));
    return mesh;
}

/* The distance to the figure: tapered limbs, blended where they meet and mirrored in y. */
static double figure_distance(pyr_vec3 p)
{
    static const struct {
        pyr_vec3 from, to;
        double thick, thin;
    } limbs[] = {
        {{-22, 0, 48}, {16, 0, 48}, 14, 15},     {{20, 0, 53}, {33, 0, 76}, 9, 6},
        {{34, 0, 79}, {50, 0, 74}, 7.5, 4},      {{-34, 0, 54}, {-45, 0, 60}, 3.5, 3},
        {{17, 8, 42}, {20, 11, 22}, 6.5, 3.6},   {{20, 11, 22}, {18, 12, 3}, 3.6, 3.8},
        {{-24, 8, 43}, {-30, 11, 23}, 8, 3.8},   {{-30, 11, 23}, {-27, 12, 3}, 3.8, 3.8},
        {{32, 3, 84}, {26, 17, 96}, 3, 2.8},     {{26, 17, 96}, {29, 27, 104}, 2.8, 2.4},
        {{27, 14, 94}, {38, 17, 102}, 2.6, 2.4},
    };
    double sum = 0;
    p.y = fabs(p.y);
    for (size_t i = 0; i < PYR_COUNT_OF(limbs); i++) {
        pyr_vec3 axis = pyr_sub(limbs[i].to, limbs[i].from);
        double along =
            pyr_clamp(pyr_dot(pyr_sub(p, limbs[i].from), axis) / pyr_dot(axis, axis), 0, 1);
        double distance = pyr_distance(p, pyr_step(limbs[i].from, axis, along)) - limbs[i].thick +
                          along * (limbs[i].thick - limbs[i].thin);
        sum += exp(-2 * distance / BLEND_MM);
    }
    return pyr_max(-log(sum) * BLEND_MM / 2, 1 - p.z);
}

/* Both cells on an edge name its ends in one order, so they compute the same point. */
static pyr_vec3 surface_between(const pyr_vec3 *corners, const double *distances, int in, int out)
{
    return pyr_lerp(corners[in], corners[out],
                    pyr_clamp(distances[in] / (distances[in] - distances[out]), 0.01, 0.99));
}

static void march_tetrahedron(pyr_mesh *mesh, const pyr_vec3 *corners, const double *distances,
                              const int tetrahedron[4])
{
    int in[4], out[4], ins = 0, outs = 0;
    for (int k = 0; k < 4; k++)
        if (distances[tetrahedron[k]] < 0)
            in[ins++] = tetrahedron[k];
        else
            out[outs++] = tetrahedron[k];
    uint32_t first = (uint32_t)mesh->vertices.count;
    for (int i = 0; i < ins; i++)
        for (int o = 0; o < outs; o++)
            must(pyr_mesh_add_vertex(mesh, surface_between(corners, distances, in[i], out[o]),
                                     NULL));
    for (uint32_t a = first; a + 2 < mesh->vertices.count; a++) {
        const pyr_vec3 *p = &mesh->vertices.items[a];
        pyr_vec3 normal = pyr_cross(pyr_sub(p[1], p[0]), pyr_sub(p[2], p[0]));
        bool flip = pyr_dot(normal, pyr_sub(corners[out[0]], corners[in[0]])) < 0;
        must(pyr_mesh_add_triangle(mesh, a, a + 1 + flip, a + 2 - flip, PYR_TAG_SURFACE, NULL));
    }
}

pyr_mesh test_figure(int steps)
{
    static const int tetrahedra[6][4] = {{0, 1, 3, 7}, {0, 1, 5, 7}, {0, 2, 3, 7},
                                         {0, 2, 6, 7}, {0, 4, 5, 7}, {0, 4, 6, 7}};
    const pyr_vec3 origin = {-60.1, -60.2, -4.3};
    double side = 120.0 / steps;
    pyr_mesh mesh = {0};
    for (int cell = 0; cell < steps * steps * steps; cell++) {
        int x = cell % steps, y = cell / steps % steps, z = cell / steps / steps;
        pyr_vec3 corners[8];
        double distances[8];
        for (int k = 0; k < 8; k++)
            corners[k] =
                pyr_step(origin, (pyr_vec3){x + (k & 1), y + (k >> 1 & 1), z + (k >> 2)}, side);
        if (fabs(figure_distance(corners[0])) > 2 * side)
            continue;
        for (int k = 0; k < 8; k++)
            distances[k] = figure_distance(corners[k]);
        for (int t = 0; t < 6; t++)
            march_tetrahedron(&mesh, corners, distances, tetrahedra[t]);
    }
    /* A coarse grid leaves specks of the antlers afloat. */
    pyr_meshes shells = {0};
    must(pyr_mesh_weld(&mesh, NULL) && pyr_mesh_shells(&mesh, &shells, NULL));
    pyr_mesh_destroy(&mesh);
    for (size_t i = 0; i < shells.count; i++)
        if (shells.items[i].triangles.count > mesh.triangles.count) {
            pyr_mesh smaller = mesh;
            mesh = shells.items[i];
            shells.items[i] = smaller;
        }
    pyr_meshes_destroy(&shells);
    return mesh;
}
