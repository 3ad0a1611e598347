/* The objects of a 3MF as its files describe them, before they are put in place. */
#ifndef PYR_MODEL_DOCUMENT_H
#define PYR_MODEL_DOCUMENT_H

#include "formats/model/xml.h"

/* What a piece of geometry is for. A triangle's tag holds its use. */
typedef enum { PYR_USE_PRINT, PYR_USE_CUTTER, PYR_USE_NONE } pyr_use;

/* A component, or an item of the build. */
typedef struct {
    uint32_t entry, id;      /* of the object that it places */
    pyr_transform transform; /* affine, with its shift in millimetres */
    pyr_use use;
} pyr_reference;

typedef PYR_LIST(pyr_reference) pyr_references;

typedef struct {
    pyr_mesh mesh; /* millimetres */
    pyr_references components;
    pyr_name name;
    pyr_use use;
    double weight; /* the work of placing it once; 0 until known, negative while being found */
} pyr_object;

/* Start with `package` set and all else {0}. */
typedef struct {
    const pyr_package *package;
    pyr_table entries; /* from the hash of a part name to its entry */
    uint32_t root;     /* the entry that holds the build */
    PYR_LIST(pyr_object) objects;
    pyr_table object_indices; /* by entry and id; an entry that was read has the id PYR_NONE */
    pyr_references build;
    size_t triangles;
} pyr_document;

/* Reads the root model file and all that it refers to. */
bool pyr_document_read(pyr_document *document, pyr_error *error);
void pyr_document_destroy(pyr_document *document);

/* The entry of a part name, or PYR_NONE. Case, a leading slash and percent signs do not matter. */
uint32_t pyr_document_entry(const pyr_document *document, const char *name);

/* NULL if there is none. */
pyr_object *pyr_document_object(const pyr_document *document, uint32_t entry, uint32_t id);

/* Takes names and uses from the settings that PrusaSlicer, Bambu Studio and their kin save. */
bool pyr_document_read_project(pyr_document *document, pyr_error *error);

#endif
