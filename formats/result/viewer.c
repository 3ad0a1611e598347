#include "formats/result/viewer.h"

#include "formats/io/base64.h"
#include "formats/io/text.h"

#define GRID_STEPS 65535.0

static uint16_t *pack_preview_mesh(uint16_t *at, const pyr_preview_mesh *preview_mesh,
                                   pyr_vec3 corner, double scale)
{
    const pyr_mesh *mesh = &preview_mesh->mesh;
    for (size_t v = 0; v < mesh->vertices.count; v++) {
        pyr_vec3 point =
            pyr_sub(pyr_add(mesh->vertices.items[v], preview_mesh->translation), corner);
        for (int axis = 0; axis < 3; axis++)
            *at++ = (uint16_t)pyr_clamp(pyr_component(point, axis) * scale + 0.5, 0, GRID_STEPS);
    }
    for (size_t t = 0; t < mesh->triangles.count; t++)
        for (int k = 0; k < 3; k++)
            *at++ = (uint16_t)mesh->triangles.items[t].v[k];
    return at;
}

bool pyr_viewer_write(const pyr_preview_meshes *previews, pyr_bytes *out, pyr_error *error)
{
    size_t count = 0;
    for (size_t i = 0; i < previews->count; i++)
        count +=
            3 * (previews->items[i].mesh.vertices.count + previews->items[i].mesh.triangles.count);
    uint16_t *numbers = PYR_ALLOC(count, uint16_t), *at = numbers;
    if (!numbers)
        return pyr_no_memory(error);
    pyr_box box = pyr_preview_meshes_box(previews);
    pyr_vec3 eye = pyr_preview_meshes_eye(previews);
    double scale = GRID_STEPS / pyr_max(pyr_box_longest(box), 1e-9);

    pyr_text text = {0};
    pyr_text_printf(&text, "{\"eye\":[%.3f,%.3f,%.3f],\"parts\":[", eye.x, eye.y, eye.z);
    for (size_t i = 0; i < previews->count; i++) {
        const pyr_preview_mesh *preview_mesh = &previews->items[i];
        pyr_vec3 spread = pyr_scale(preview_mesh->spread, scale);
        pyr_text_printf(&text,
                        "%s{\"number\":%u,\"colour\":%u,\"spread\":[%.0f,%.0f,%.0f],"
                        "\"vertices\":%zu,\"triangles\":%zu}",
                        i ? "," : "", preview_mesh->number, preview_mesh->colour, spread.x,
                        spread.y, spread.z, preview_mesh->mesh.vertices.count,
                        preview_mesh->mesh.triangles.count);
        at = pack_preview_mesh(at, preview_mesh, box.min, scale);
    }
    pyr_text_put(&text, "],\"mesh\":\"");
    pyr_base64_encode(&text, (const uint8_t *)numbers, count * sizeof *numbers);
    pyr_text_put(&text, "\"}");
    free(numbers);
    *out = text.bytes;
    return !text.failed || pyr_no_memory(error);
}
