#include "formats/stream/pile.h"

static bool read_placement(const msgpack_object *map, size_t parts, pyr_placement *placement,
                           pyr_error *error)
{
    if (!pyr_wire_index(pyr_wire_find(map, "part"), &placement->part) || placement->part >= parts)
        return pyr_fail(error, "\"part\" is not the index of one of the %zu parts", parts);
    if (!pyr_wire_index(pyr_wire_find(map, "plate"), &placement->plate) ||
        placement->plate >= parts)
        return pyr_fail(error, "\"plate\" is not a whole number below the number of parts");
    if (!pyr_wire_transform(pyr_wire_find(map, "motion"), &placement->transform))
        return pyr_fail(error, "\"motion\" is not a rigid motion in three rows of four");
    return true;
}

static bool check_complete(const pyr_pile *pile, size_t parts, pyr_error *error)
{
    enum { PLACED = 1, USED = 2 }; /* of the part, and of the plate, with this index */
    uint8_t *marks = PYR_ALLOC(parts, uint8_t);
    bool ok = marks || pyr_no_memory(error);
    for (size_t i = 0; ok && i < pile->count; i++) {
        const pyr_placement *each = &pile->items[i];
        if (marks[each->part] & PLACED)
            ok = pyr_fail(error, "part %u is placed twice", (unsigned)each->part + 1);
        marks[each->part] |= PLACED;
        marks[each->plate] |= USED;
    }
    size_t plates = pyr_pile_plates(pile);
    for (size_t i = 0; ok && i < parts; i++) {
        if (!(marks[i] & PLACED))
            ok = pyr_fail(error, "part %zu is not placed", i + 1);
        else if (i < plates && !(marks[i] & USED))
            ok = pyr_fail(error, "plate %zu is empty", i + 1);
    }
    free(marks);
    return ok;
}

static bool get_placements(const pyr_stream *stream, const pyr_record *record, pyr_pile *pile,
                           pyr_error *error)
{
    msgpack_unpacked tree;
    size_t parts = pyr_stream_count(stream, "part"), count = 0;
    bool ok = pyr_record_parse(record, &tree, error);
    const msgpack_object *items =
        ok ? pyr_wire_items(pyr_wire_find(&tree.data, "placements"), &count) : NULL;
    if (ok && count == 0)
        ok = pyr_fail(error, "it has no placements");
    for (size_t i = 0; ok && i < count; i++) {
        pyr_placement placement;
        if (!read_placement(&items[i], parts, &placement, error))
            ok = pyr_fail_in(error, "placement %zu", i + 1);
        else if (!PYR_PUSH(pile, placement))
            ok = pyr_no_memory(error);
    }
    msgpack_unpacked_destroy(&tree);
    if (ok && pyr_stream_next(stream, record->type, record))
        ok = pyr_fail(error, "the stream has more than one");
    return (ok && check_complete(pile, parts, error)) || pyr_fail_in(error, "the %s", record->type);
}

bool pyr_stream_get_pile(const pyr_stream *stream, pyr_pile *pile, pyr_error *error)
{
    const pyr_record *record = pyr_stream_next(stream, "pile", NULL);
    if (record)
        return get_placements(stream, record, pile, error);
    if (pyr_stream_next(stream, "poses", NULL))
        return pyr_fail(error, "the parts are not packed yet: dockpack or tabusearch is missing "
                               "before this stage");
    return pyr_fail(error, "the parts are not packed yet: voxelize | dockpack is missing before "
                           "this stage");
}

bool pyr_stream_get_plan(const pyr_stream *stream, pyr_pile *plan, pyr_error *error)
{
    const pyr_record *record = pyr_stream_next(stream, "plan", NULL);
    return record ? get_placements(stream, record, plan, error)
                  : pyr_fail(error, "the stream has no plan");
}

/* Parses the first record of a type; with none, `tree->data` is nil. */
static bool parse_first(const pyr_stream *stream, const char *type, msgpack_unpacked *tree,
                        pyr_error *error)
{
    const pyr_record *record = pyr_stream_next(stream, type, NULL);
    msgpack_unpacked_init(tree);
    return !record || pyr_record_parse(record, tree, error);
}

/* Ends the writer's use of `old`, and puts its record in place of those of the type. */
static bool replace(pyr_stream *stream, const char *type, msgpack_unpacked *old, pyr_writer *writer,
                    pyr_error *error)
{
    msgpack_unpacked_destroy(old);
    pyr_stream_drop(stream, type);
    return pyr_stream_add(stream, writer, error);
}

static void write_placements(pyr_writer *writer, const pyr_pile *pile, const msgpack_object *old)
{
    static const char *const known[] = {"part", "plate", "motion", NULL};
    size_t old_count;
    const msgpack_object *old_items = pyr_wire_items(pyr_wire_find(old, "placements"), &old_count);
    const msgpack_object **old_of_part = PYR_ALLOC(pile->count, const msgpack_object *);
    if (!old_of_part) {
        writer->out.failed = true;
        return;
    }
    for (size_t i = 0; i < old_count; i++) {
        uint32_t part;
        if (pyr_wire_index(pyr_wire_find(&old_items[i], "part"), &part) && part < pile->count)
            old_of_part[part] = &old_items[i];
    }
    pyr_put_array(writer, "placements");
    for (size_t i = 0; i < pile->count; i++) {
        const pyr_placement *each = &pile->items[i];
        pyr_put_map(writer, NULL);
        pyr_put_int(writer, "part", each->part);
        pyr_put_int(writer, "plate", each->plate);
        pyr_put_transform(writer, "motion", &each->transform);
        pyr_put_others(writer, each->part < pile->count ? old_of_part[each->part] : NULL, known);
        pyr_put_end(writer);
    }
    pyr_put_end(writer);
    free(old_of_part);
}

static bool put_placements(pyr_stream *stream, const char *type, const pyr_pile *pile,
                           pyr_error *error)
{
    static const char *const known[] = {"type", "placements", NULL};
    msgpack_unpacked old;
    if (!parse_first(stream, type, &old, error)) {
        msgpack_unpacked_destroy(&old);
        return false;
    }
    const msgpack_object *map = old.data.type == MSGPACK_OBJECT_MAP ? &old.data : NULL;
    pyr_writer writer = {0};
    pyr_put_record(&writer, type);
    write_placements(&writer, pile, map);
    pyr_put_others(&writer, map, known);
    return replace(stream, type, &old, &writer, error);
}

bool pyr_stream_put_pile(pyr_stream *stream, const pyr_pile *pile, pyr_error *error)
{
    pyr_stream_drop(stream, "figures");
    return put_placements(stream, "pile", pile, error);
}

bool pyr_stream_put_plan(pyr_stream *stream, const pyr_pile *plan, pyr_error *error)
{
    return put_placements(stream, "plan", plan, error);
}

bool pyr_stream_get_figure(const pyr_stream *stream, const char *name, double *value,
                           pyr_error *error)
{
    msgpack_unpacked tree;
    bool ok = parse_first(stream, "figures", &tree, error);
    if (!ok || !pyr_wire_number(pyr_wire_find(&tree.data, name), value))
        *value = NAN;
    msgpack_unpacked_destroy(&tree);
    return ok;
}

bool pyr_stream_put_figure(pyr_stream *stream, const char *name, double value, pyr_error *error)
{
    const char *const known[] = {"type", name, NULL};
    msgpack_unpacked old;
    if (!parse_first(stream, "figures", &old, error)) {
        msgpack_unpacked_destroy(&old);
        return false;
    }
    pyr_writer writer = {0};
    pyr_put_record(&writer, "figures");
    pyr_put_others(&writer, old.data.type == MSGPACK_OBJECT_MAP ? &old.data : NULL, known);
    pyr_put_number(&writer, name, value);
    return replace(stream, "figures", &old, &writer, error);
}
