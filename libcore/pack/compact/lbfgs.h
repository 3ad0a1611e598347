/* Lowers the loss of a heap by shifting and turning its bodies, with L-BFGS. */
#ifndef PYR_PACK_COMPACT_LBFGS_H
#define PYR_PACK_COMPACT_LBFGS_H

#include "libcore/pack/compact/penalty.h"

typedef struct pyr_lbfgs pyr_lbfgs;

/* Working space for heaps of `count` bodies; NULL when memory runs out. */
pyr_lbfgs *pyr_lbfgs_create(size_t count);
void pyr_lbfgs_destroy(pyr_lbfgs *lbfgs);

/* Moves one body or PYR_ALL_BODIES for at most `steps` weighings, or until the last few gained
 * less than the share `stall` of the loss. Returns the loss; the heap's contacts are up to date
 * if all bodies moved. */
double pyr_lbfgs_minimise(pyr_lbfgs *lbfgs, pyr_penalty_model *model, uint32_t body, int steps,
                          double stall);

#endif
