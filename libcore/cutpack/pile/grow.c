#include "libcore/cutpack/pile/grow.h"

#include "libcore/print/build_volume.h"

#define TRIES 4 /* proposals for a leaf, before it stays as it is */
#define FORCED_PIECES 4

typedef struct {
    pyr_further_cut proposal;
    bool known, fits;
    int tries;
} prospect;

double pyr_bed_area(const pyr_settings *settings)
{
    double side = pyr_min(settings->bed.x, settings->bed.y);
    return settings->bed_shape == PYR_BED_ROUND ? PYR_PI / 4 * side * side
                                                : settings->bed.x * settings->bed.y;
}

static bool may_cut(const pyr_layout_context *context, uint32_t solid)
{
    const pyr_part *part = &context->solids->items[solid];
    return part->role == PYR_ROLE_PART && !part->together;
}

int pyr_context_max_parts(const pyr_layout_context *context, uint32_t solid)
{
    return may_cut(context, solid) ? context->options->max_parts : 1;
}

pyr_vec3 pyr_piece_base(pyr_layout_context *context, const pyr_layout_piece *piece)
{
    for (int axis = 2; axis >= 0; axis--) {
        bool fits = false;
        pyr_vec3 base = pyr_scale(piece->frame.row[axis], -1);
        if (pyr_context_check(context,
                              pyr_bed_fit(context->options->settings, &piece->mesh.vertices, base,
                                          &fits, NULL, &context->error)) &&
            fits)
            return base;
    }
    return (pyr_vec3){0};
}

/* Whether the leaf is to be cut, and if so how. Cuts that the bed forces come last, since those
 * that are made for the wish mostly do the job. */
static bool appraise(pyr_layout_context *context, const pyr_layout *layout, int leaf,
                     const pyr_piece_target *target, bool short_of_parts, prospect *cost_pair)
{
    const pyr_layout_node *node = &layout->nodes[leaf];
    if (!pyr_node_is_leaf(node) || !may_cut(context, node->solid) || cost_pair->tries == TRIES)
        return false;
    int spare = pyr_context_max_parts(context, node->solid) - pyr_layout_parts(layout, node->solid);
    bool wanted =
        spare > 0 && (short_of_parts ||
                      (target->binding && pyr_piece_target_tiles(target, node->piece->size) > 1));
    if (!wanted && !cost_pair->fits)
        cost_pair->fits = pyr_length(pyr_piece_base(context, node->piece)) > 0;
    if (!wanted && cost_pair->fits)
        return false;
    pyr_piece_target now = *target;
    if (!wanted)
        now.room = pyr_piece_target_for(context, INFINITY, 0).room;
    for (; !cost_pair->known && cost_pair->tries < TRIES; cost_pair->tries += !cost_pair->known) {
        cost_pair->proposal =
            pyr_propose(context, node->piece, &now, wanted ? spare + 1 : FORCED_PIECES);
        cost_pair->known = cost_pair->proposal.gain > -INFINITY;
    }
    return cost_pair->known;
}

bool pyr_layout_grow(pyr_layout_context *context, pyr_layout *layout,
                     const pyr_piece_target *target, int parts)
{
    prospect *outlooks = PYR_ALLOC(PYR_LAYOUT_NODES, prospect);
    if (!outlooks)
        return pyr_context_check(context, pyr_no_memory(&context->error));
    while (!context->failed && layout->count + 2 <= PYR_LAYOUT_NODES) {
        bool short_of_parts = pyr_layout_parts(layout, PYR_NONE) < parts;
        int best = -1;
        for (int i = 0; i < layout->count; i++)
            if (appraise(context, layout, i, target, short_of_parts, &outlooks[i]) &&
                (best < 0 || outlooks[i].proposal.gain > outlooks[best].proposal.gain))
                best = i;
        if (best < 0)
            break;
        uint32_t solid = layout->nodes[best].solid;
        int spare = pyr_context_max_parts(context, solid) - pyr_layout_parts(layout, solid);
        pyr_layout_split(context, layout, best, &outlooks[best].proposal.cut,
                         spare > 0 ? spare + 1 : FORCED_PIECES);
        outlooks[best].known = false;
        outlooks[best].tries++;
    }
    free(outlooks);
    return !context->failed;
}
