/* The models of a job, when only its parts are at hand. A model is one copy of one input file. */
#ifndef PYR_PRINT_MODELS_H
#define PYR_PRINT_MODELS_H

#include "libcore/print/part.h"

/* Start from {0}; free `of`. */
typedef struct {
    uint32_t *of; /* for each part, the index of its model */
    size_t count;
} pyr_models;

/* Copies are told by their bodies, which fill the same place in the same source. */
bool pyr_models_find(const pyr_parts *parts, pyr_models *models, pyr_error *error);

/* A model's own surface: no caps, holes or pins. The pieces are not welded. Caps that carry no cut
 * number count as surface: see pyr_parts_tag_seams. */
bool pyr_model_surface(const pyr_parts *parts, const pyr_models *models, size_t index,
                       pyr_mesh *surface, pyr_error *error);

/* Whether two parts were cut from one solid. */
static inline bool pyr_parts_are_kin(const pyr_part *a, const pyr_part *b)
{
    return a != b && a->source == b->source && a->body == b->body && a->role == PYR_ROLE_PART &&
           b->role == PYR_ROLE_PART;
}

#endif
