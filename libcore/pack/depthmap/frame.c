#include "libcore/pack/depthmap/frame.h"

#include "libcore/pack/depthmap/raster.h"

pyr_quarter pyr_quarter_of(int index)
{
    int up_axis = index / 4, up = (2 + up_axis / 2) % 3;
    bool over = up_axis % 2;
    pyr_quarter quarter = {{(up + 1) % 3, (up + 2) % 3, up}, {false, over, over}};
    for (int yaw = index % 4; yaw > 0; yaw--)
        quarter = (pyr_quarter){{quarter.axis[1], quarter.axis[0], up},
                                {!quarter.flip[1], quarter.flip[0], over}};
    return quarter;
}

/* Sets the grid's size along an axis, and returns where its corner lies. */
static double lay_axis(pyr_frame *frame, int axis, pyr_box box, double voxel, double gap)
{
    double low = pyr_component(box.min, axis), high = pyr_component(box.max, axis);
    if (!frame->pinned) {
        frame->cells[axis] = pyr_cells_over(high - low + gap, voxel);
        return (low + high - frame->cells[axis] * voxel) / 2;
    }
    /* The bed's grid starts half a gap outside the bed. */
    int first = (int)pyr_clamp(floor(low / voxel + PYR_CELL_SLACK), 0, PYR_MAX_CELLS);
    frame->cells[axis] = pyr_cells_over(high + gap - first * voxel, voxel);
    if (axis < 2)
        frame->pin[axis] = first;
    return first * voxel - gap / 2;
}

bool pyr_frame_create(pyr_frame *frame, const pyr_mesh *mesh, const pyr_transform *rotation,
                      bool pinned, double voxel, double gap, pyr_error *error)
{
    pyr_box box = pyr_mesh_box(mesh, rotation);
    frame->pinned = pinned;
    pyr_vec3 corner = {lay_axis(frame, 0, box, voxel, gap), lay_axis(frame, 1, box, voxel, gap),
                       lay_axis(frame, 2, box, voxel, gap)};
    frame->transform = *rotation;
    frame->transform.translation = pyr_sub(rotation->translation, corner);
    frame->box = (pyr_box){pyr_sub(box.min, corner), pyr_sub(box.max, corner)};

    for (int axis = 0; axis < 3; axis++) {
        size_t size = pyr_frame_map_size(frame, axis);
        if (frame->cells[axis] > PYR_MAX_CELLS || size > PYR_MAX_MAP)
            return pyr_fail(error, "voxels of %g mm are too small for it; give a larger --voxel",
                            voxel);
        frame->maps[axis] = PYR_ALLOC(size, pyr_span);
        if (!frame->maps[axis])
            return pyr_no_memory(error);
    }
    return pyr_raster_fill(frame, mesh, voxel, gap / 2, error);
}

void pyr_frame_destroy(pyr_frame *frame)
{
    for (int axis = 0; axis < 3; axis++)
        free(frame->maps[axis]);
    *frame = (pyr_frame){0};
}

uint32_t pyr_frame_footprint(const pyr_frame *frame, int axis)
{
    uint32_t cells = 0;
    for (size_t i = 0, size = pyr_frame_map_size(frame, axis); i < size; i++)
        cells += frame->maps[axis][i].high > 0;
    return cells;
}

pyr_transform pyr_frame_rotation(const pyr_frame *frame, int quarter, double voxel)
{
    pyr_quarter rotation = pyr_quarter_of(quarter);
    pyr_transform identity = pyr_transform_identity(), transform;
    double translation[3];
    for (int a = 0; a < 3; a++) {
        transform.row[a] = pyr_scale(identity.row[rotation.axis[a]], rotation.flip[a] ? -1 : 1);
        translation[a] = rotation.flip[a] ? frame->cells[rotation.axis[a]] * voxel : 0;
    }
    transform.translation = (pyr_vec3){translation[0], translation[1], translation[2]};
    return transform;
}

bool pyr_frame_has_rotation(const pyr_frame *frame, int quarter, const pyr_transform *transform)
{
    pyr_transform own = pyr_transform_then(frame->transform, pyr_frame_rotation(frame, quarter, 0));
    return (frame->quarters >> quarter & 1) &&
           pyr_distance(own.row[0], transform->row[0]) < PYR_SAME_ROTATION &&
           pyr_distance(own.row[2], transform->row[2]) < PYR_SAME_ROTATION;
}

void pyr_frame_map(const pyr_frame *frame, int quarter, int along, pyr_span *map)
{
    pyr_quarter rotation = pyr_quarter_of(quarter);
    int source = rotation.axis[along], fastest = (source + 1) % 3;
    int others[2] = {along == 0 ? 1 : 0, along == 2 ? 1 : 2}, count[2], step[2], start = 0;
    for (int k = 0; k < 2; k++) {
        int axis = rotation.axis[others[k]];
        count[k] = frame->cells[axis];
        step[k] = axis == fastest ? 1 : frame->cells[fastest];
        if (rotation.flip[others[k]]) {
            start += (count[k] - 1) * step[k];
            step[k] = -step[k];
        }
    }
    int depth = frame->cells[source] * PYR_LEVELS;
    for (int j = 0; j < count[1]; j++) {
        for (int i = 0; i < count[0]; i++) {
            pyr_span span = frame->maps[source][start + j * step[1] + i * step[0]];
            if (rotation.flip[along] && span.high > 0)
                span = (pyr_span){(int16_t)(depth - span.high), (int16_t)(depth - span.low)};
            *map++ = span;
        }
    }
}

bool pyr_frame_holds(const pyr_frame *frame, const int voxel[3])
{
    for (int axis = 0; axis < 3; axis++)
        if (voxel[axis] < 0 || voxel[axis] >= frame->cells[axis])
            return false;
    for (int axis = 0; axis < 3; axis++) {
        int u = (axis + 1) % 3, v = (axis + 2) % 3;
        pyr_span span = frame->maps[axis][voxel[v] * frame->cells[u] + voxel[u]];
        if (span.high <= voxel[axis] * PYR_LEVELS || span.low >= (voxel[axis] + 1) * PYR_LEVELS)
            return false;
    }
    return true;
}
