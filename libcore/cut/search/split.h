/* One cut, tried on a piece's mesh: the pieces that it makes, and what speaks against it. */
#ifndef PYR_CUT_SEARCH_SPLIT_H
#define PYR_CUT_SEARCH_SPLIT_H

#include "libcore/cut/cut_tree.h"
#include "libcore/cut/search/rules.h"

#define PYR_MAX_PIECES 12
#define PYR_ALIKE 0.2 /* the usual strictness of pyr_splits_are_alike */

/* Start from {0}. */
typedef struct {
    pyr_cut cut;
    pyr_piece *pieces[PYR_MAX_PIECES];
    size_t count; /* 0 for a cut that misses, leaves a sliver or a flaw, or spoils a kept region */
    uint32_t tag; /* of its new caps */
    bool is_flawed;
    double seam;   /* mm */
    double charge; /* for seams that show, thin edges and weak joints */
} pyr_split;

/* Cuts a piece, and moves the seed well inside the cap. The new pieces are not rated yet. False
 * when memory runs out. */
bool pyr_split_make(pyr_split *split, const pyr_piece *piece, const pyr_rules *rules, pyr_cut cut);
void pyr_split_destroy(pyr_split *split);

/* Whether two cuts make the same pieces, to within about a fraction `strictness` of their sizes. */
bool pyr_splits_are_alike(const pyr_split *a, const pyr_split *b, double strictness);

/* The cost of a cut, or INFINITY. It may be called from two threads at once. */
typedef double pyr_cut_objective(void *context, const pyr_cut *cut);

/* A compass search over a cut's offset and tilt, from steps of `reach` mm and `angle`. `cost` is
 * that of the cut as given. Returns the cost of the cut that it leaves. */
double pyr_cut_refine(pyr_cut *cut, double cost, double reach, double angle, int rounds,
                      pyr_cut_objective *objective, void *context, const pyr_runtime *runtime);

#endif
