/* Geomview's OFF, as text: [ST][C][N]OFF, the counts, then a line for each vertex and face. */
#include <string.h>

#include "formats/model/reader.h"

/* Moves past the keyword. Some data sets put the first count right after it, with no space. */
static bool open_off(const pyr_input *input, pyr_scanner *scanner, pyr_word *prefix)
{
    enum { LONGEST_PREFIX = 6 };
    *scanner = input->text;
    scanner->has_comments = true;
    pyr_word word = pyr_scan_next(scanner);
    for (size_t i = 0; i <= LONGEST_PREFIX && i + 3 <= word.size; i++) {
        if (pyr_word_is((pyr_word){word.text + i, 3}, "off")) {
            *prefix = (pyr_word){word.text, i};
            scanner->at = word.text + i + 3;
            return i + 3 == word.size || (*scanner->at >= '0' && *scanner->at <= '9');
        }
        if (!strchr("STCN4n", word.text[i]))
            break;
    }
    return false;
}

static pyr_format_match probe(const pyr_input *input)
{
    pyr_scanner scanner;
    pyr_word prefix;
    if (!open_off(input, &scanner, &prefix))
        return PYR_MATCH_NONE;
    size_t count;
    pyr_word word = pyr_scan_next(&scanner);
    scanner.at = word.text;
    return pyr_word_is(word, "binary") || pyr_scan_count(&scanner, &count, NULL) ? PYR_MATCH_MARKED
                                                                                 : PYR_MATCH_NONE;
}

static bool next_count(pyr_scanner *scanner, size_t *count, pyr_error *error)
{
    pyr_scan_seek(scanner);
    return pyr_scan_count(scanner, count, error);
}

static bool read_face(pyr_scanner *scanner, pyr_polygon_soup *faces, pyr_error *error)
{
    size_t corners, index;
    if (!next_count(scanner, &corners, error))
        return false;
    for (size_t i = 0; i < corners; i++)
        if (!next_count(scanner, &index, error) ||
            !pyr_polygon_soup_add_corner(faces, (double)index, error))
            return false;
    return pyr_polygon_soup_close(faces, 0, error);
}

static bool read_lines(pyr_scanner *scanner, pyr_mesh *mesh, pyr_polygon_soup *faces,
                       pyr_error *error)
{
    size_t vertex_count, face_count;
    if (!next_count(scanner, &vertex_count, error) || !next_count(scanner, &face_count, error) ||
        !pyr_check_triangle_count(face_count, error))
        return false;
    for (size_t i = 0; i < vertex_count + face_count; i++) {
        pyr_scan_rest(scanner); /* the edge count, colours and normals */
        pyr_scan_seek(scanner);
        if (!(i < vertex_count ? pyr_scan_vertex(scanner, mesh, error)
                               : read_face(scanner, faces, error)))
            return false;
    }
    return true;
}

static bool read_off(const pyr_input *input, pyr_scene *scene, pyr_error *error)
{
    pyr_scanner scanner;
    pyr_word prefix = {"", 0};
    open_off(input, &scanner, &prefix);
    pyr_scanner ahead = scanner;
    if (memchr(prefix.text, '4', prefix.size) || memchr(prefix.text, 'n', prefix.size) ||
        pyr_word_is(pyr_scan_next(&ahead), "binary"))
        return pyr_fail(error, "OFF is read only as text and in three dimensions");
    pyr_polygon_soup faces = {0};
    bool ok =
        (read_lines(&scanner, &scene->mesh, &faces, error) || pyr_scan_blame(&scanner, error)) &&
        pyr_polygon_soup_triangulate(&faces, &scene->mesh, error);
    pyr_polygon_soup_destroy(&faces);
    return ok;
}

const pyr_reader pyr_off_reader = {.probe = probe, .read = read_off};
