#include "libcore/cutpack/pile/moves.h"

#include "libcore/cutpack/pile/grow.h"
#include "libcore/cutpack/pile/placement.h"

#define IDLE_LOAD 0.2 /* of the mean load, is added to the odds of each part */

#define STAY_ODDS 0.5 /* that the largest piece of a cut stays where it was */

/* How often each kind of change is tried. */
#define ONE_ODDS 4
#define TWO_ODDS 3
#define THREE_ODDS 1
#define CUT_ODDS 3
#define RECUT_ODDS 1
#define TRADE_ODDS 1
#define UNDO_ODDS 0.2

static bool chance(pyr_layout_context *context, double odds)
{
    return pyr_random_between(&context->random, 0, 1) < odds;
}

/* An index with these odds; -1 if all are 0. */
static int draw(pyr_layout_context *context, const double *odds, int count)
{
    double total = 0;
    int drawn = -1;
    for (int i = 0; i < count; i++)
        if (odds[i] > 0 && chance(context, odds[i] / (total += odds[i])))
            drawn = i;
    return drawn;
}

static int spare_parts(const pyr_layout_context *context, const pyr_layout *layout, uint32_t solid)
{
    int own = pyr_context_max_parts(context, solid) - pyr_layout_parts(layout, solid);
    int all = PYR_MAX_LEAVES - pyr_layout_parts(layout, PYR_NONE);
    return own < all ? own : all;
}

/* A placed leaf, by its load. With `to_cut`, by its size too, among those that may be cut. */
static int loaded_leaf(pyr_layout_context *context, const pyr_layout *layout, bool to_cut)
{
    double odds[PYR_LAYOUT_NODES] = {0}, idle = 1e-9;
    for (int i = 0; i < layout->count; i++)
        idle += IDLE_LOAD * layout->nodes[i].load / pyr_layout_parts(layout, PYR_NONE);
    for (int i = 0; i < layout->count; i++) {
        const pyr_layout_node *node = &layout->nodes[i];
        if (!pyr_node_is_leaf(node) || !node->placed)
            continue;
        odds[i] = node->load + idle;
        if (to_cut)
            odds[i] *= node->piece->size.x * (spare_parts(context, layout, node->solid) > 0);
        else
            odds[i] /= sqrt(node->piece->volume);
    }
    return draw(context, odds, layout->count);
}

static bool move_parts(pyr_layout_context *context, pyr_layout *layout, int count)
{
    for (int i = 0; i < count; i++) {
        int leaf = loaded_leaf(context, layout, false);
        if (leaf >= 0)
            layout->nodes[leaf].placed = false;
    }
    return pyr_layout_insert(context, layout, true);
}

/* Of the pieces, the largest stays and the others look for room. */
static bool cut_further(pyr_layout_context *context, pyr_layout *layout, int leaf)
{
    if (leaf < 0)
        return false;
    const pyr_layout_node *node = &layout->nodes[leaf];
    pyr_vec3 size = node->piece->size;
    pyr_piece_target target =
        pyr_piece_target_for(context, layout->height, size.x * size.y * size.z / 2);
    target.candidates = 1 << (1 + pyr_random_below(&context->random, 5));
    int first = layout->count, most = spare_parts(context, layout, node->solid) + 1,
        largest = first;
    pyr_cut_proposal proposal = pyr_propose(context, node->piece, &target, most);
    if (proposal.gain == -INFINITY || !pyr_layout_split(context, layout, leaf, &proposal.cut, most))
        return false;
    for (int i = first; i < layout->count; i++) {
        layout->nodes[i].placed = false;
        if (layout->nodes[i].piece->volume > layout->nodes[largest].piece->volume)
            largest = i;
    }
    layout->nodes[largest].placed = node->placed && chance(context, STAY_ODDS);
    return true;
}

/* Undoes a cut, mostly one that leaves a small piece, and yields its node; -1 if there is none. */
static int undo_cut(pyr_layout_context *context, pyr_layout *layout, bool any)
{
    double odds[PYR_LAYOUT_NODES] = {0};
    for (int i = 0; i < layout->count; i++) {
        pyr_vec3 size = layout->nodes[i].piece->size;
        double box = size.x * size.y * size.z;
        if (pyr_layout_can_merge(layout, i))
            odds[i] = any ? 1 : 1 / (box * box);
    }
    int node = draw(context, odds, layout->count);
    if (node >= 0)
        pyr_layout_merge(layout, node);
    return node;
}

static bool trade_cuts(pyr_layout_context *context, pyr_layout *layout, bool same_piece)
{
    int merged = undo_cut(context, layout, same_piece);
    if (merged < 0)
        return false;
    layout->nodes[merged].placed = false;
    return cut_further(context, layout, same_piece ? merged : loaded_leaf(context, layout, true));
}

bool pyr_layout_change(pyr_layout_context *context, pyr_layout *layout)
{
    int to_cut = loaded_leaf(context, layout, true);
    enum { MOVE_ONE, MOVE_TWO, MOVE_THREE, CUT, RECUT, TRADE, UNDO, KINDS };
    double odds[KINDS] = {ONE_ODDS,   TWO_ODDS,   THREE_ODDS, to_cut >= 0 ? CUT_ODDS : 0,
                          RECUT_ODDS, TRADE_ODDS, UNDO_ODDS};
    bool ready;
    switch (draw(context, odds, KINDS)) {
    case MOVE_ONE:
        return move_parts(context, layout, 1);
    case MOVE_TWO:
        return move_parts(context, layout, 2);
    case MOVE_THREE:
        return move_parts(context, layout, 3);
    case CUT:
        ready = cut_further(context, layout, to_cut);
        break;
    case RECUT:
        ready = trade_cuts(context, layout, true);
        break;
    case TRADE:
        ready = trade_cuts(context, layout, false);
        break;
    default: {
        int merged = undo_cut(context, layout, false);
        ready = merged >= 0;
        if (ready)
            layout->nodes[merged].placed = false;
    }
    }
    return ready && pyr_layout_insert(context, layout, false);
}
