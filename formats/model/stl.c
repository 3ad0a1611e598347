/* STL, binary and ASCII. Stored normals are ignored: the order of the corners tells the side. */
#include <string.h>

#include "formats/model/reader.h"

enum { COUNT_AT = 80, RECORDS_AT = PYR_MODEL_HEAD_BYTES, RECORD_SIZE = 50, POINT_SIZE = 12 };

static size_t stated_count(const uint8_t *head)
{
    uint32_t count;
    memcpy(&count, head + COUNT_AT, sizeof count);
    return count;
}

size_t pyr_model_sure_count(const uint8_t *head, size_t size)
{
    size_t count = size >= RECORDS_AT ? stated_count(head) : 0;
    return size == RECORDS_AT + count * RECORD_SIZE ? count : 0;
}

static const uint8_t *corner_bytes(const pyr_input *input, size_t corner)
{
    return input->data + RECORDS_AT + corner / 3 * RECORD_SIZE + (corner % 3 + 1) * POINT_SIZE;
}

/* The header is free text, and often starts with "solid", so only the length can tell. */
static pyr_format_match probe_binary(const pyr_input *input)
{
    if (input->size < RECORDS_AT)
        return PYR_MATCH_NONE;
    if (pyr_model_sure_count(input->data, input->size) > 0)
        return PYR_MATCH_CERTAIN;
    return pyr_scan_is_text(&input->text) ? PYR_MATCH_NONE : PYR_MATCH_GUESS;
}

/* Some writers leave the count at 0 or too low. Whole records after the stated ones are
 * triangles, not trailing bytes, if the first shares a corner with an earlier one. */
static size_t true_count(const pyr_input *input)
{
    size_t stated = stated_count(input->data), room = input->size - RECORDS_AT;
    size_t whole = room / RECORD_SIZE;
    if (room % RECORD_SIZE != 0 || whole <= stated)
        return stated;
    if (stated == 0)
        return whole;
    for (size_t corner = 0; corner < 3 * stated; corner++)
        for (size_t k = 0; k < 3; k++)
            if (memcmp(corner_bytes(input, corner), corner_bytes(input, 3 * stated + k),
                       POINT_SIZE) == 0)
                return whole;
    return stated;
}

static bool read_binary(const pyr_input *input, pyr_scene *scene, pyr_error *error)
{
    size_t count = true_count(input), present = (input->size - RECORDS_AT) / RECORD_SIZE;
    if (count > present && count > PYR_MAX_TRIANGLES)
        return pyr_fail(error,
                        "not a model in STL, OBJ, PLY, OFF or 3MF format; as a binary STL "
                        "it would be cut off, and over the limit of %d triangles",
                        PYR_MAX_TRIANGLES);
    if (count > present)
        return pyr_fail(error, "cut off: a binary STL with %zu of its %zu triangles", present,
                        count);
    if (!pyr_check_triangle_count(count, error))
        return false;
    pyr_mesh *mesh = &scene->mesh;
    if (!PYR_RESERVE(&mesh->vertices, 3 * count) || !PYR_RESERVE(&mesh->triangles, count))
        return pyr_no_memory(error);
    for (uint32_t corner = 0; corner < 3 * count; corner++) {
        float p[3];
        memcpy(p, corner_bytes(input, corner), sizeof p);
        if (!pyr_read_vertex(mesh, (pyr_vec3){p[0], p[1], p[2]}, error))
            return pyr_fail_in(error, "triangle %u", corner / 3 + 1);
        if (corner % 3 == 2 &&
            !pyr_mesh_add_triangle(mesh, corner - 2, corner - 1, corner, 0, error))
            return false;
    }
    return true;
}

const pyr_reader pyr_binary_stl_reader = {.probe = probe_binary, .read = read_binary};

static bool starts_solid(pyr_word word)
{
    return word.size >= 5 && pyr_word_is((pyr_word){word.text, 5}, "solid");
}

static pyr_format_match probe_text(const pyr_input *input)
{
    enum { WORDS_TO_TRY = 200 };
    pyr_scanner scanner = input->text;
    pyr_word word = pyr_scan_next(&scanner);
    bool is_solid = starts_solid(word) && pyr_scan_is_text(&input->text);
    for (int i = 0; i < WORDS_TO_TRY; i++) {
        pyr_word next = pyr_scan_next(&scanner);
        if (pyr_word_is(word, "loop") && pyr_word_is(next, "vertex"))
            return PYR_MATCH_MARKED;
        word = next;
    }
    return is_solid ? PYR_MATCH_GUESS : PYR_MATCH_NONE;
}

/* A name runs to the end of its line, unless the whole file is one line. */
static pyr_word read_name(pyr_scanner *scanner)
{
    pyr_word name = {scanner->at, 0};
    for (;;) {
        pyr_scanner ahead = *scanner;
        pyr_word word = pyr_scan_word(&ahead);
        pyr_scanner further = ahead;
        if (word.size == 0 ||
            (pyr_word_is(word, "facet") && pyr_word_is(pyr_scan_word(&further), "normal")))
            return name;
        if (name.size == 0)
            name.text = word.text;
        name.size = (size_t)(word.text - name.text) + word.size;
        *scanner = ahead;
    }
}

static bool read_corner(pyr_scanner *scanner, pyr_mesh *mesh, pyr_polygon_soup *faces,
                        pyr_error *error)
{
    double p[3];
    for (int k = 0; k < 3; k++)
        if (!pyr_word_number(scanner, pyr_scan_next(scanner), &p[k], error))
            return false;
    return pyr_polygon_soup_add_corner(faces, (double)mesh->vertices.count, error) &&
           pyr_read_vertex(mesh, (pyr_vec3){p[0], p[1], p[2]}, error);
}

/* Reads from after "facet" to the end of its loop. */
static bool read_facet(pyr_scanner *scanner, pyr_mesh *mesh, uint32_t tag, pyr_polygon_soup *faces,
                       pyr_error *error)
{
    enum { WORDS_BEFORE_CORNERS = 6 }; /* normal x y z outer loop */
    pyr_word word = pyr_scan_next(scanner);
    for (int i = 0; i < WORDS_BEFORE_CORNERS && !pyr_word_is(word, "vertex"); i++)
        word = pyr_scan_next(scanner);
    size_t corners = 0;
    for (; pyr_word_is(word, "vertex"); word = pyr_scan_next(scanner), corners++)
        if (!read_corner(scanner, mesh, faces, error))
            return false;
    if (corners < 3)
        return pyr_scan_unexpected(word, "\"vertex\"", error);
    if (!pyr_word_is(word, "endloop") && !pyr_word_is(word, "endfacet") &&
        !pyr_word_is(word, "end"))
        return pyr_scan_unexpected(word, "\"endloop\"", error);
    if (pyr_word_is(word, "end"))
        pyr_scan_word(scanner);
    return pyr_polygon_soup_close(faces, tag, error);
}

static bool read_statements(pyr_scanner *scanner, pyr_scene *scene, pyr_polygon_soup *faces,
                            pyr_error *error)
{
    uint32_t tag = 0;
    bool ok = true;
    for (pyr_word word; ok && (word = pyr_scan_next(scanner)).size > 0;) {
        if (pyr_word_is(word, "end"))
            scene->lacks_end &= !pyr_word_is(pyr_scan_word(scanner), "solid");
        else if (pyr_word_is(word, "facet")) {
            scene->lacks_end = true;
            ok = read_facet(scanner, &scene->mesh, tag, faces, error);
        } else if (starts_solid(word))
            ok = pyr_scene_add_object(scene, read_name(scanner), &tag, error);
        else if (word.size >= 8 && pyr_word_is((pyr_word){word.text, 8}, "endsolid")) {
            scene->lacks_end = false;
            read_name(scanner);
        } else if (pyr_word_is(word, "vertex"))
            ok = pyr_scan_unexpected(word, "\"facet\"", error);
        else if (!pyr_word_is(word, "endfacet"))
            read_name(scanner); /* colours, comments and the like */
    }
    return ok || pyr_scan_blame(scanner, error);
}

static bool read_text(const pyr_input *input, pyr_scene *scene, pyr_error *error)
{
    pyr_scanner scanner = input->text;
    pyr_polygon_soup faces = {0};
    bool ok = read_statements(&scanner, scene, &faces, error) &&
              pyr_polygon_soup_triangulate(&faces, &scene->mesh, error);
    pyr_polygon_soup_destroy(&faces);
    return ok;
}

const pyr_reader pyr_text_stl_reader = {.probe = probe_text, .read = read_text};
