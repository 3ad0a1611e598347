/* The writing half of wire.h. */
#include <string.h>

#include "formats/stream/wire.h"

static int append(void *text, const char *data, size_t size)
{
    pyr_text_add(text, data, size);
    return 0;
}

/* Counts a member of the open container and writes its key. */
static msgpack_packer begin(pyr_writer *writer, const char *key)
{
    msgpack_packer packer;
    msgpack_packer_init(&packer, &writer->out, append);
    if (writer->depth > 0)
        writer->open[writer->depth - 1].count++;
    if (key)
        msgpack_pack_str_with_body(&packer, key, strlen(key));
    return packer;
}

/* The count is not known yet, so the container's head is put in at its end. */
static void open_container(pyr_writer *writer, const char *key, bool is_map)
{
    begin(writer, key);
    if (writer->depth == PYR_MAX_NESTING) {
        writer->out.failed = true;
        return;
    }
    writer->open[writer->depth].start = writer->out.bytes.count;
    writer->open[writer->depth].count = 0;
    writer->open[writer->depth].is_map = is_map;
    writer->depth++;
}

void pyr_put_map(pyr_writer *writer, const char *key)
{
    open_container(writer, key, true);
}

void pyr_put_array(pyr_writer *writer, const char *key)
{
    open_container(writer, key, false);
}

/* The head has its shortest form, as msgpack libraries write it. So a record keeps its bytes, and
 * its place in the cache, when some stage unpacks and packs it. */
void pyr_put_end(pyr_writer *writer)
{
    if (writer->out.failed)
        return;
    writer->depth--;
    size_t start = writer->open[writer->depth].start, end = writer->out.bytes.count;
    msgpack_packer packer;
    msgpack_packer_init(&packer, &writer->out, append);
    (writer->open[writer->depth].is_map ? msgpack_pack_map : msgpack_pack_array)(
        &packer, writer->open[writer->depth].count);
    if (writer->out.failed)
        return;
    uint8_t head[1 + sizeof(uint32_t)], *bytes = writer->out.bytes.items;
    size_t size = writer->out.bytes.count - end;
    memcpy(head, bytes + end, size);
    memmove(bytes + start + size, bytes + start, end - start);
    memcpy(bytes + start, head, size);
}

void pyr_put_bool(pyr_writer *writer, const char *key, bool value)
{
    pyr_put_value(writer, key, &(msgpack_object){MSGPACK_OBJECT_BOOLEAN, {.boolean = value}});
}

void pyr_put_int(pyr_writer *writer, const char *key, int64_t value)
{
    msgpack_packer packer = begin(writer, key);
    msgpack_pack_int64(&packer, value);
}

void pyr_put_number(pyr_writer *writer, const char *key, double value)
{
    msgpack_packer packer = begin(writer, key);
    msgpack_pack_double(&packer, value + 0.0); /* no -0, which JSON would not carry back */
}

void pyr_put_text(pyr_writer *writer, const char *key, const char *text)
{
    msgpack_packer packer = begin(writer, key);
    msgpack_pack_str_with_body(&packer, text, strlen(text));
}

void pyr_put_bin(pyr_writer *writer, const char *key, const void *data, size_t size)
{
    msgpack_packer packer = begin(writer, key);
    writer->out.failed |= size > UINT32_MAX;
    msgpack_pack_bin_with_body(&packer, data, size);
}

void pyr_put_numbers(pyr_writer *writer, const char *key, const double *numbers, size_t count)
{
    pyr_put_array(writer, key);
    for (size_t i = 0; i < count; i++)
        pyr_put_number(writer, NULL, numbers[i]);
    pyr_put_end(writer);
}

void pyr_put_vec3(pyr_writer *writer, const char *key, pyr_vec3 vector)
{
    pyr_put_numbers(writer, key, (double[]){vector.x, vector.y, vector.z}, 3);
}

void pyr_put_transform(pyr_writer *writer, const char *key, const pyr_transform *transform)
{
    pyr_put_array(writer, key);
    for (int i = 0; i < 3; i++) {
        pyr_vec3 row = transform->row[i];
        pyr_put_numbers(writer, NULL,
                        (double[]){row.x, row.y, row.z, pyr_component(transform->translation, i)},
                        4);
    }
    pyr_put_end(writer);
}

void pyr_put_value(pyr_writer *writer, const char *key, const msgpack_object *value)
{
    msgpack_packer packer = begin(writer, key);
    msgpack_pack_object(&packer, *value);
}

void pyr_put_others(pyr_writer *writer, const msgpack_object *map, const char *const *known)
{
    for (uint32_t i = 0; map && map->type == MSGPACK_OBJECT_MAP && i < map->via.map.size; i++) {
        const msgpack_object_kv *member = &map->via.map.ptr[i];
        const char *const *name = known;
        while (*name && !pyr_wire_is_text(&member->key, *name))
            name++;
        if (*name)
            continue;
        msgpack_packer packer = begin(writer, NULL);
        msgpack_pack_object(&packer, member->key);
        msgpack_pack_object(&packer, member->val);
    }
}

void pyr_put_record(pyr_writer *writer, const char *type)
{
    pyr_put_map(writer, NULL);
    pyr_put_text(writer, "type", type);
}
