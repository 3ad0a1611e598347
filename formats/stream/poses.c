#include "formats/stream/poses.h"

#include <string.h>

#define FINGERPRINT_MASK 0xffffffffU /* what a JSON number holds exactly */
#define MAX_PRICE 1e15

static void write_frame(pyr_writer *writer, const pyr_frame *frame)
{
    pyr_put_map(writer, NULL);
    pyr_put_transform(writer, "motion", &frame->transform);
    pyr_put_vec3(writer, "min", frame->box.min);
    pyr_put_vec3(writer, "max", frame->box.max);
    pyr_put_vec3(writer, "centre", frame->centre);
    pyr_put_int(writer, "quarters", frame->quarters);
    pyr_put_array(writer, "cells");
    for (int axis = 0; axis < 3; axis++)
        pyr_put_int(writer, NULL, frame->cells[axis]);
    pyr_put_end(writer);
    pyr_put_array(writer, "maps");
    for (int axis = 0; axis < 3; axis++)
        pyr_put_bin(writer, NULL, frame->maps[axis],
                    pyr_frame_map_size(frame, axis) * sizeof(pyr_span));
    pyr_put_end(writer);
    pyr_put_array(writer, "prices");
    for (const pyr_pose_price *price = frame->prices; price < frame->prices + PYR_UP_AXES; price++)
        pyr_put_numbers(
            writer, NULL,
            (double[]){price->grams, price->support_grams, price->minutes, price->bed_contact}, 4);
    pyr_put_end(writer);
    if (frame->on_base)
        pyr_put_bool(writer, "on_base", true);
    if (frame->pinned) {
        pyr_put_array(writer, "pin");
        pyr_put_int(writer, NULL, frame->pin[0]);
        pyr_put_int(writer, NULL, frame->pin[1]);
        pyr_put_end(writer);
    }
    pyr_put_end(writer);
}

bool pyr_stream_put_poses(pyr_stream *stream, const pyr_parts *parts, const pyr_poses *poses,
                          pyr_error *error)
{
    pyr_stream_drop(stream, "poses");
    for (size_t s = 0; s < poses->shapes.count; s++) {
        const pyr_shape *shape = &poses->shapes.items[s];
        size_t original = 0;
        pyr_writer writer = {0};
        pyr_put_record(&writer, "poses");
        pyr_put_array(&writer, "parts");
        for (size_t part = 0; part < parts->count; part++) {
            if (poses->shape_of.items[part] == s) {
                pyr_put_int(&writer, NULL, (int64_t)part);
                original = part;
            }
        }
        pyr_put_end(&writer);
        uint64_t fingerprint = pyr_mesh_fingerprint(&parts->items[original].mesh);
        pyr_put_int(&writer, "fingerprint", (int64_t)(fingerprint & FINGERPRINT_MASK));
        pyr_put_number(&writer, "voxel", poses->voxel);
        pyr_put_number(&writer, "gap", stream->settings.gap);
        if (poses->yaw_step > 0)
            pyr_put_number(&writer, "yaw_step", poses->yaw_step);
        pyr_put_number(&writer, "volume", shape->volume);
        pyr_put_array(&writer, "frames");
        for (size_t i = 0; i < shape->frames.count; i++)
            write_frame(&writer, &shape->frames.items[i]);
        pyr_put_end(&writer);
        if (!pyr_stream_add(stream, &writer, error))
            return false;
    }
    return true;
}

/* Reads an array of `count` whole numbers from `min` to PYR_MAX_CELLS. */
static bool read_cells(const msgpack_object *array, int *cells, size_t count, uint32_t min)
{
    size_t found;
    const msgpack_object *items = pyr_wire_items(array, &found);
    for (size_t i = 0; i < count && found == count; i++) {
        uint32_t value;
        if (!pyr_wire_index(&items[i], &value) || value < min || value > PYR_MAX_CELLS)
            return false;
        cells[i] = (int)value;
    }
    return found == count;
}

static bool read_prices(const msgpack_object *array, pyr_frame *frame)
{
    size_t count;
    const msgpack_object *items = pyr_wire_items(array, &count);
    for (size_t up = 0; up < PYR_UP_AXES && count == PYR_UP_AXES; up++) {
        double n[4];
        if (!pyr_wire_numbers(&items[up], n, 4))
            return false;
        for (size_t k = 0; k < 4; k++)
            if (fabs(n[k]) > MAX_PRICE)
                return false;
        frame->prices[up] = (pyr_pose_price){n[0], n[1], n[2], n[3]};
    }
    return count == PYR_UP_AXES;
}

static bool box_is_on_grid(const pyr_frame *frame, double voxel)
{
    for (int axis = 0; axis < 3; axis++) {
        double low = pyr_component(frame->box.min, axis),
               high = pyr_component(frame->box.max, axis);
        if (low < -voxel || high < low || high > (frame->cells[axis] + 1) * voxel)
            return false;
    }
    return true;
}

static bool read_map(const msgpack_object *bin, pyr_frame *frame, int axis, pyr_error *error)
{
    size_t size = pyr_frame_map_size(frame, axis);
    if (bin->type != MSGPACK_OBJECT_BIN || bin->via.bin.size != size * sizeof(pyr_span))
        return pyr_fail(error, "a depth map is not of the size of its grid");
    pyr_span *map = frame->maps[axis] = PYR_ALLOC(size, pyr_span);
    if (!map)
        return pyr_no_memory(error);
    memcpy(map, bin->via.bin.ptr, bin->via.bin.size);
    bool filled = false, sound = true;
    for (size_t i = 0; i < size; i++) {
        filled |= map[i].high > 0;
        sound &= map[i].low >= 0 && map[i].high <= frame->cells[axis] * PYR_LEVELS &&
                 (map[i].low < map[i].high || map[i].high == 0);
    }
    return (filled && sound) || pyr_fail(error, "a depth map is empty or leaves its grid");
}

static bool read_frame(const msgpack_object *map, double voxel, pyr_frame *frame, pyr_error *error)
{
    size_t count;
    const msgpack_object *maps = pyr_wire_items(pyr_wire_find(map, "maps"), &count);
    const msgpack_object *pin = pyr_wire_find(map, "pin");
    const msgpack_object *on_base = pyr_wire_find(map, "on_base");
    frame->pinned = pin != NULL;
    frame->on_base = on_base && on_base->type == MSGPACK_OBJECT_BOOLEAN && on_base->via.boolean;
    bool ok = count == 3 && pyr_wire_transform(pyr_wire_find(map, "motion"), &frame->transform) &&
              pyr_wire_vec3(pyr_wire_find(map, "min"), &frame->box.min) &&
              pyr_wire_vec3(pyr_wire_find(map, "max"), &frame->box.max) &&
              pyr_wire_vec3(pyr_wire_find(map, "centre"), &frame->centre) &&
              pyr_wire_index(pyr_wire_find(map, "quarters"), &frame->quarters) &&
              frame->quarters <= PYR_ALL_QUARTERS &&
              read_cells(pyr_wire_find(map, "cells"), frame->cells, 3, 1) &&
              (!pin || read_cells(pin, frame->pin, 2, 0)) &&
              read_prices(pyr_wire_find(map, "prices"), frame) && box_is_on_grid(frame, voxel);
    if (!ok)
        return pyr_fail(error, "a frame lacks a key or has a value out of range");
    for (int axis = 0; axis < 3; axis++)
        if (!read_map(&maps[axis], frame, axis, error))
            return false;
    return true;
}

/* Gives the last shape to the parts that the record names, if it was made for them. */
static bool read_owners(const msgpack_object *record, const pyr_parts *parts, pyr_poses *poses,
                        pyr_error *error)
{
    size_t count;
    uint32_t fingerprint, part;
    const msgpack_object *items = pyr_wire_items(pyr_wire_find(record, "parts"), &count);
    if (!pyr_wire_index(pyr_wire_find(record, "fingerprint"), &fingerprint))
        return pyr_fail(error, "\"fingerprint\" is missing");
    for (size_t i = 0; i < count; i++) {
        if (!pyr_wire_index(&items[i], &part) || part >= parts->count ||
            (pyr_mesh_fingerprint(&parts->items[part].mesh) & FINGERPRINT_MASK) != fingerprint)
            return pyr_fail(error, "they were made for other parts");
        poses->shape_of.items[part] = (uint32_t)poses->shapes.count - 1;
    }
    return true;
}

static bool read_shape(const msgpack_object *record, const pyr_parts *parts, double gap,
                       pyr_poses *poses, size_t *cells, pyr_error *error)
{
    if (!PYR_PUSH(&poses->shapes, (pyr_shape){0}))
        return pyr_no_memory(error);
    pyr_shape *shape = &poses->shapes.items[poses->shapes.count - 1];
    double voxel, their_gap;
    if (!pyr_wire_number(pyr_wire_find(record, "voxel"), &voxel) || voxel < 1e-9 ||
        voxel > 10 * PYR_MAX_COORDINATE || (poses->voxel > 0 && voxel != poses->voxel) ||
        !pyr_wire_number(pyr_wire_find(record, "volume"), &shape->volume) || shape->volume <= 0)
        return pyr_fail(error, "\"voxel\" or \"volume\" is missing or out of range");
    if (!pyr_wire_number(pyr_wire_find(record, "gap"), &their_gap) || their_gap != gap)
        return pyr_fail(error, "they were made for another gap");
    poses->voxel = voxel;
    const msgpack_object *yaw_step = pyr_wire_find(record, "yaw_step");
    if (yaw_step && !pyr_wire_number(yaw_step, &poses->yaw_step))
        return pyr_fail(error, "\"yaw_step\" is not a number");

    size_t count;
    const msgpack_object *frames = pyr_wire_items(pyr_wire_find(record, "frames"), &count);
    for (size_t i = 0; i < count; i++) {
        if (!PYR_PUSH(&shape->frames, (pyr_frame){0}))
            return pyr_no_memory(error);
        if (!read_frame(&frames[i], voxel, &shape->frames.items[i], error))
            return false;
        *cells += pyr_frame_pose_cells(&shape->frames.items[i]);
        if (*cells > PYR_MAX_POSE_CELLS)
            return pyr_fail(error, "they have more than %d cells", PYR_MAX_POSE_CELLS);
    }
    return read_owners(record, parts, poses, error);
}

bool pyr_stream_get_voxel(const pyr_stream *stream, double *voxel, pyr_error *error)
{
    const pyr_record *record = pyr_stream_next(stream, "poses", NULL);
    *voxel = 0;
    if (!record)
        return true;
    msgpack_unpacked tree;
    bool ok = pyr_record_parse(record, &tree, error);
    double side,
        smallest = pyr_max(stream->settings.bed.x, stream->settings.bed.y) / PYR_MAX_BED_CELLS;
    if (ok && pyr_wire_number(pyr_wire_find(&tree.data, "voxel"), &side) && side >= smallest &&
        side <= PYR_MAX_COORDINATE)
        *voxel = side;
    msgpack_unpacked_destroy(&tree);
    return ok;
}

bool pyr_stream_get_poses(const pyr_stream *stream, const pyr_parts *parts, pyr_poses *poses,
                          pyr_error *error)
{
    const pyr_record *record = pyr_stream_next(stream, "poses", NULL);
    if (!record)
        return pyr_fail(error, "the parts have no poses: voxelize is missing before this stage");
    bool ok = true;
    for (size_t i = 0; ok && i < parts->count; i++)
        ok = PYR_PUSH(&poses->shape_of, PYR_NONE) || pyr_no_memory(error);
    for (size_t cells = 0; ok && record; record = pyr_stream_next(stream, "poses", record)) {
        msgpack_unpacked tree;
        ok = pyr_record_parse(record, &tree, error) &&
             read_shape(&tree.data, parts, stream->settings.gap, poses, &cells, error);
        msgpack_unpacked_destroy(&tree);
    }
    for (size_t i = 0; ok && i < parts->count; i++)
        if (poses->shape_of.items[i] == PYR_NONE)
            ok = pyr_fail(error, "part %zu has none", i + 1);
    return ok || pyr_fail_in(error, "voxelize must run again before this stage, for the poses are "
                                    "of no use");
}
