/* Lowers the loss of a penalty model by translating and rotating its bodies, with L-BFGS. */
#ifndef PYR_PACK_COMPACT_LBFGS_H
#define PYR_PACK_COMPACT_LBFGS_H

#include "libcore/pack/compact/penalty.h"

typedef struct pyr_lbfgs pyr_lbfgs;

/* Working space for models of `count` bodies; NULL when memory runs out. */
pyr_lbfgs *pyr_lbfgs_create(size_t count);
void pyr_lbfgs_destroy(pyr_lbfgs *lbfgs);

/* Moves one body or PYR_ALL_BODIES for at most `steps` evaluations. It stops early once the last
 * few have gained less than the fraction `stall` of the loss, or too little ever to reach the loss
 * `goal`, which may be INFINITY. Returns the loss; the contacts are up to date if all bodies moved.
 */
double pyr_lbfgs_minimise(pyr_lbfgs *lbfgs, pyr_penalty_model *model, uint32_t body, int steps,
                          double stall, double goal);

#endif
