#include "libcore/mesh/shapes.h"

bool pyr_mesh_add_box(pyr_mesh *mesh, pyr_box box, pyr_error *error)
{
    static const uint8_t sides[6][4] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                        {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
    uint32_t first = (uint32_t)mesh->vertices.count;
    bool ok = true;
    for (int i = 0; ok && i < 8; i++)
        ok = pyr_mesh_add_vertex(mesh,
                                 (pyr_vec3){i & 1 ? box.max.x : box.min.x,
                                            i & 2 ? box.max.y : box.min.y,
                                            i & 4 ? box.max.z : box.min.z},
                                 error);
    for (int i = 0; ok && i < 6; i++)
        ok = pyr_mesh_add_quad(mesh,
                               (uint32_t[]){first + sides[i][0], first + sides[i][1],
                                            first + sides[i][2], first + sides[i][3]},
                               PYR_TAG_SURFACE, error);
    return ok;
}

bool pyr_mesh_add_loft(pyr_mesh *mesh, const pyr_vec2 *outline, int corners,
                       const pyr_loft_section *sections, size_t count, bool cyclic, uint32_t tag,
                       pyr_error *error)
{
    uint32_t start = (uint32_t)mesh->vertices.count, sides = (uint32_t)corners;
    for (size_t s = 0; s < count; s++)
        for (uint32_t k = 0; k < (sections[s].scale > 0 ? sides : 1); k++) {
            pyr_vec3 arm = {outline[k].x, outline[k].y, 0};
            if (!pyr_mesh_add_vertex(mesh, pyr_step(sections[s].centre, arm, sections[s].scale),
                                     error))
                return false;
        }
    for (uint32_t s = 0, low = start; s + !cyclic < count; s++) {
        uint32_t lows = sections[s].scale > 0 ? sides : 1,
                 highs = sections[(s + 1) % count].scale > 0 ? sides : 1;
        uint32_t high = s + 1 < count ? low + lows : start;
        for (uint32_t k = 0; k < sides; k++) {
            const uint32_t quad[4] = {low + k % lows, low + (k + 1) % lows, high + (k + 1) % highs,
                                      high + k % highs};
            if (!pyr_mesh_add_quad(mesh, quad, tag, error))
                return false;
        }
        low = high;
    }
    return true;
}

bool pyr_mesh_add_lathe(pyr_mesh *mesh, const pyr_vec2 *profile, size_t count, int sides,
                        pyr_error *error)
{
    pyr_scratch scratch = {0};
    pyr_vec2 *circle = PYR_TAKE(&scratch, sides, pyr_vec2);
    pyr_loft_section *sections = PYR_TAKE(&scratch, count, pyr_loft_section);
    bool ok = !scratch.failed || pyr_no_memory(error);
    for (int k = 0; ok && k < sides; k++)
        circle[k] = (pyr_vec2){cos(2 * PYR_PI * k / sides), sin(2 * PYR_PI * k / sides)};
    for (size_t s = 0; ok && s < count; s++)
        sections[s] = (pyr_loft_section){profile[s].x, {0, 0, profile[s].y}};
    ok =
        ok && pyr_mesh_add_loft(mesh, circle, sides, sections, count, true, PYR_TAG_SURFACE, error);
    pyr_scratch_release(&scratch);
    return ok;
}
