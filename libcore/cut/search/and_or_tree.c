/* Each node keeps its best subplan for each number of parts, found from the leaves up as in a
 * knapsack. One more, `over`, stands for all numbers above the most; there each part pays an
 * excess. */
#include "libcore/cut/search/and_or_tree.h"

#include <assert.h>

typedef struct pyr_subplan {
    double cost;
    int branch;
    uint8_t parts[PYR_MAX_PIECES]; /* that each piece of the branch makes */
} subplan;

static int over_of(const pyr_and_or_tree *tree)
{
    int most = tree->rules->options->max_parts;
    return (most < PYR_MAX_COUNTED ? most : PYR_MAX_COUNTED) + 1;
}

static double excess_of(const pyr_and_or_tree *tree, int parts)
{
    return parts * 2 * tree->rules->costs.flaw_cost;
}

static subplan *subplans_of(const pyr_and_or_tree *tree, size_t node)
{
    return tree->subplans.items + node * (size_t)(over_of(tree) + 1);
}

static void clear_subplans(subplan *subplans, int over)
{
    for (int parts = 0; parts <= over; parts++)
        subplans[parts] = (subplan){INFINITY, PYR_UNCUT, {0}};
}

static void offer(subplan *subplans, int over, int parts, subplan it)
{
    parts = parts < over ? parts : over;
    if (it.cost < subplans[parts].cost)
        subplans[parts] = it;
}

static void offer_branch(const pyr_and_or_tree *tree, subplan *subplans, int index)
{
    const pyr_and_node *branch = &tree->branches.items[index];
    assert(branch->first_child + branch->split.count <= tree->nodes.count);
    int over = over_of(tree);
    subplan sums[2][PYR_MAX_COUNTED + 2];
    clear_subplans(sums[0], over);
    sums[0][0] = (subplan){branch->split.charge, index, {0}};
    for (size_t i = 0; i < branch->split.count; i++) {
        const subplan *child = subplans_of(tree, branch->first_child + i), *before = sums[i % 2];
        subplan *after = sums[1 - i % 2];
        clear_subplans(after, over);
        for (int a = 0; a <= over; a++)
            for (int b = 1; before[a].cost < INFINITY && b <= over; b++) {
                subplan both = before[a];
                both.cost +=
                    child[b].cost + (a + b < over ? 0 : excess_of(tree, a % over + b % over));
                both.parts[i] = (uint8_t)b;
                offer(after, over, a + b, both);
            }
    }
    for (int parts = 1; parts <= over; parts++)
        offer(subplans, over, parts, sums[branch->split.count % 2][parts]);
}

static void find_subplans(const pyr_and_or_tree *tree, size_t index, double residual)
{
    const pyr_or_node *node = &tree->nodes.items[index];
    const pyr_piece *piece = node->piece;
    subplan *subplans = subplans_of(tree, index);
    int over = over_of(tree), parts = (int)pyr_clamp(piece->tiles + 0.5, 2, 1e6);
    double heuristic = pyr_piece_heuristic(piece, tree->rules, pyr_max(residual, 0));
    clear_subplans(subplans, over);
    subplans[1].cost = pyr_piece_cost(piece, tree->rules);
    if (!node->expanded && residual >= 0 && heuristic < subplans[1].cost &&
        piece->volume > 2 * tree->rules->sliver)
        offer(subplans, over, parts,
              (subplan){
                  heuristic + (parts < over ? 0 : excess_of(tree, parts)), PYR_UNEXPANDED, {0}});
    else if (!piece->orientation.fits)
        /* Whoever carries out the plan will halve it, with no regard for the cost. */
        subplans[over].cost = 3 * fabs(heuristic) + 10 * excess_of(tree, parts);
    for (int i = node->first_branch; i >= 0; i = tree->branches.items[i].next)
        if (node->only_branch < 0 || node->only_branch == i)
            offer_branch(tree, subplans, i);
}

bool pyr_and_or_choose(pyr_and_or_tree *tree, double residual)
{
    int over = over_of(tree), best = over;
    if (!PYR_RESERVE(&tree->subplans, tree->nodes.count * (size_t)(over + 1)))
        return false;
    for (size_t node = tree->nodes.count; node-- > 0;)
        find_subplans(tree, node, residual);
    const subplan *root = subplans_of(tree, 0);
    for (int parts = 1; parts < over; parts++)
        if (root[parts].cost < (best == over ? INFINITY : root[best].cost))
            best = parts;
    best = tree->wanted ? (int)pyr_min(tree->wanted, over) : best;
    tree->cost = tree->wanted >= over ? INFINITY : root[best].cost;
    tree->chosen.count = 0;
    bool ok = PYR_PUSH(&tree->chosen, (pyr_choice){0, root[best].branch, best});
    for (size_t place = 0; ok && place < tree->chosen.count; place++) {
        pyr_choice choice = tree->chosen.items[place];
        if (choice.branch < 0)
            continue;
        const pyr_and_node *branch = &tree->branches.items[choice.branch];
        const uint8_t *parts = subplans_of(tree, choice.node)[choice.parts].parts;
        for (uint32_t i = 0; ok && i < branch->split.count; i++) {
            uint32_t child = branch->first_child + i;
            ok = PYR_PUSH(&tree->chosen,
                          (pyr_choice){child, subplans_of(tree, child)[parts[i]].branch, parts[i]});
        }
    }
    return ok;
}

bool pyr_and_or_add_node(pyr_and_or_tree *tree, pyr_piece *piece)
{
    return PYR_PUSH(&tree->nodes, (pyr_or_node){piece, false, -1, -1});
}

bool pyr_and_or_add_branch(pyr_and_or_tree *tree, uint32_t node, pyr_split *split)
{
    pyr_and_node branch = {*split, (uint32_t)tree->nodes.count,
                           tree->nodes.items[node].first_branch, false};
    if (!PYR_PUSH(&tree->branches, branch)) {
        pyr_split_destroy(split);
        return false;
    }
    split->count = 0;
    tree->nodes.items[node].first_branch = (int)tree->branches.count - 1;
    bool ok = true;
    for (size_t i = 0; ok && i < branch.split.count; i++)
        ok = pyr_and_or_add_node(tree, branch.split.pieces[i]);
    return ok;
}

void pyr_and_or_destroy(pyr_and_or_tree *tree)
{
    for (size_t i = 0; i < tree->branches.count; i++)
        pyr_split_destroy(&tree->branches.items[i].split);
    PYR_LIST_FREE(&tree->branches);
    PYR_LIST_FREE(&tree->nodes);
    PYR_LIST_FREE(&tree->chosen);
    PYR_LIST_FREE(&tree->subplans);
}
