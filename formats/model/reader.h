/* What the readers share. A new format is one file here and one row in the table of model.c. */
#ifndef PYR_MODEL_READER_H
#define PYR_MODEL_READER_H

#include "formats/model/model.h"
#include "formats/model/scan.h"

/* What is left of the limits that hold for a file and all that is packed in it. */
typedef struct {
    size_t bytes, entries;
    int depth;
    size_t triangles; /* read so far */
} pyr_allowance;

typedef struct {
    const uint8_t *data;
    size_t size;
    pyr_scanner text; /* the same bytes as UTF-8, from after any byte-order mark */
    pyr_allowance *allowance;
} pyr_input;

/* How well an input matches a format. The best match wins; among equals, the earlier row. */
typedef enum {
    PYR_MATCH_NONE,
    PYR_MATCH_GUESS,  /* nothing speaks against it, and the reader can name what is wrong */
    PYR_MATCH_LIKELY, /* the content has the format's shape */
    PYR_MATCH_MARKED, /* it starts with the format's mark */
    PYR_MATCH_CERTAIN
} pyr_format_match;

typedef struct {
    pyr_format_match (*probe)(const pyr_input *input);
    /* Exactly one of these is set: a format fills a scene, a container adds to the model. */
    bool (*read)(const pyr_input *input, pyr_scene *scene, pyr_error *error);
    bool (*unpack)(const pyr_input *input, pyr_model *model, pyr_error *error);
} pyr_reader;

extern const pyr_reader pyr_binary_stl_reader, pyr_text_stl_reader, pyr_obj_reader, pyr_ply_reader,
    pyr_off_reader, pyr_archive_reader;

/* Reads something that was unpacked. With `optional`, what is clearly no model is passed over. */
bool pyr_model_read_member(pyr_model *model, const uint8_t *data, size_t size, bool optional,
                           pyr_allowance *allowance, pyr_error *error);

/* Adds an empty scene; NULL when memory runs out. */
pyr_scene *pyr_model_add_scene(pyr_model *model);

/* Starts the next object. `tag` receives its index. */
bool pyr_scene_add_object(pyr_scene *scene, pyr_word name, uint32_t *tag, pyr_error *error);

/* Refuses a point that is not finite or absurdly far out, and too many of them. */
bool pyr_read_vertex(pyr_mesh *mesh, pyr_vec3 point, pyr_error *error);

/* Reads three numbers from the current line as a vertex. */
bool pyr_scan_vertex(pyr_scanner *scanner, pyr_mesh *mesh, pyr_error *error);

/* Adds to the triangles read so far, and refuses a sum over the limit. */
bool pyr_allow_triangles(pyr_allowance *allowance, size_t count, pyr_error *error);

typedef struct {
    uint32_t end; /* of its corners */
    uint32_t tag;
} pyr_polygon_corners;

/* Faces by vertex index, kept until all the vertices are known. Start from {0}. */
typedef struct {
    pyr_indices corners;
    PYR_LIST(pyr_polygon_corners) faces;
} pyr_polygon_soup;

/* `index` counts from 0. It is checked against the vertices later. */
bool pyr_polygon_soup_add_corner(pyr_polygon_soup *faces, double index, pyr_error *error);

/* Makes a face of the corners since the last one. */
bool pyr_polygon_soup_close(pyr_polygon_soup *faces, uint32_t tag, pyr_error *error);

/* Adds the faces to the mesh as triangles; they may be concave. */
bool pyr_polygon_soup_triangulate(const pyr_polygon_soup *faces, pyr_mesh *mesh, pyr_error *error);

void pyr_polygon_soup_destroy(pyr_polygon_soup *faces);

#endif
