/* The AND-OR tree of the cut search, and the best plan in it.
 *
 * A piece is either printed as it is or cut in one of a few ways, and the pieces of a cut are
 * solved apart from each other. So, unlike in a beam, a good answer for one piece serves every
 * plan that holds it. */
#ifndef PYR_CUT_SEARCH_AND_OR_TREE_H
#define PYR_CUT_SEARCH_AND_OR_TREE_H

#include "libcore/cut/search/split.h"

/* The search gives no plan more parts than this by choice. */
#define PYR_MAX_COUNTED 64

/* In place of a branch's index. */
#define PYR_UNCUT (-1)
#define PYR_UNEXPANDED                                                                             \
    (-2) /* the piece has not been expanded, and counts at what it may come to                     \
          */

typedef struct {
    pyr_piece *piece;
    bool expanded;
    int first_branch; /* negative for none */
    int only_branch;  /* if not negative, no other is considered */
} pyr_or_node;

typedef struct {
    pyr_split split;      /* owns its pieces */
    uint32_t first_child; /* the nodes of its pieces follow each other */
    int next;             /* of the same node, or negative */
    bool polished;
} pyr_and_node;

/* What the best plan does with one node. */
typedef struct {
    uint32_t node;
    int branch;
    int parts;
} pyr_choice;

typedef struct {
    const pyr_rules *rules;
    PYR_LIST(pyr_or_node) nodes; /* the whole solid first; children come after their parents */
    PYR_LIST(pyr_and_node) branches;
    PYR_LIST(pyr_choice) chosen; /* parents first */
    double cost;                 /* of the chosen plan */
    int wanted;                  /* the number of parts that it must have; 0 for any */
    PYR_LIST(struct pyr_subplan) subplans;
} pyr_and_or_tree;

/* Start from {rules}, and add the whole solid, which is only borrowed. All of these return false
 * when memory runs out. */
bool pyr_and_or_add_node(pyr_and_or_tree *tree, pyr_piece *piece);

/* Takes over a split whose pieces are rated, even on failure, as the last branch. */
bool pyr_and_or_add_branch(pyr_and_or_tree *tree, uint32_t node, pyr_split *split);

/* Chooses the cheapest plan within the most parts; if there is none, one with few parts. If no plan
 * has the wanted number, the cost is INFINITY. `residual`
 * is that of pyr_rules_heuristic; if it is negative, only what has been found counts. */
bool pyr_and_or_choose(pyr_and_or_tree *tree, double residual);

void pyr_and_or_destroy(pyr_and_or_tree *tree);

#endif
