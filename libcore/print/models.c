#include "libcore/print/models.h"

#define SAME_PLACE 1e-4 /* of a body's size */

typedef struct {
    uint32_t source, copy;
    pyr_box box;
} body;

typedef PYR_LIST(body) body_list;

/* The index of a key among those seen so far; the next free one for a new key. */
static bool number_key(pyr_table *seen, uint32_t high, uint32_t low, uint32_t *index)
{
    uint32_t *slot = pyr_table_at(seen, pyr_edge_key(high, low));
    if (slot && *slot == PYR_NONE)
        *slot = (uint32_t)seen->count - 1;
    *index = slot ? *slot : 0;
    return slot != NULL;
}

static bool list_bodies(const pyr_parts *parts, body_list *bodies, uint32_t *body_of)
{
    pyr_table seen = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < parts->count; i++) {
        const pyr_part *part = &parts->items[i];
        pyr_box own = pyr_mesh_box(&part->mesh, NULL);
        ok = number_key(&seen, part->source, part->body, &body_of[i]) &&
             (body_of[i] < bodies->count || PYR_PUSH(bodies, (body){part->source, .box = own}));
        pyr_box *box = ok ? &bodies->items[body_of[i]].box : &own;
        *box = pyr_box_union(*box, own);
    }
    pyr_table_destroy(&seen);
    return ok;
}

static bool are_copies(const body *a, const body *b)
{
    double slack = SAME_PLACE * pyr_box_longest(a->box);
    return a->source == b->source && pyr_distance(a->box.min, b->box.min) <= slack &&
           pyr_distance(a->box.max, b->box.max) <= slack;
}

bool pyr_models_find(const pyr_parts *parts, pyr_models *models, pyr_error *error)
{
    body_list bodies = {0};
    pyr_table seen = {0};
    models->of = PYR_ALLOC(parts->count, uint32_t);
    bool ok = models->of && PYR_RESERVE(&bodies, parts->count + 1) &&
              list_bodies(parts, &bodies, models->of);
    for (size_t b = 0; ok && b < bodies.count; b++)
        for (size_t a = b; a-- > 0 && !bodies.items[b].copy;)
            if (are_copies(&bodies.items[a], &bodies.items[b]))
                bodies.items[b].copy = bodies.items[a].copy + 1;
    for (size_t i = 0; ok && i < parts->count; i++) {
        const body *own = &bodies.items[models->of[i]];
        ok = number_key(&seen, own->source, own->copy, &models->of[i]);
    }
    models->count = seen.count;
    pyr_table_destroy(&seen);
    PYR_LIST_FREE(&bodies);
    return ok || pyr_no_memory(error);
}

bool pyr_model_surface(const pyr_parts *parts, const pyr_models *models, size_t index,
                       pyr_mesh *surface, pyr_error *error)
{
    for (size_t i = 0; i < parts->count; i++)
        if (models->of[i] == index && parts->items[i].role == PYR_ROLE_PART &&
            !pyr_mesh_append(surface, &parts->items[i].mesh, NULL, error))
            return false;
    pyr_mesh_keep(surface, PYR_TAG_SURFACE, true);
    return pyr_mesh_compact(surface, error);
}
