/* Moves one body of a pile to another place altogether, if it is better off there. */
#ifndef PYR_PACK_COMPACT_REINSERT_H
#define PYR_PACK_COMPACT_REINSERT_H

#include "libcore/pack/compact/lbfgs.h"
#include "libcore/pack/compact/occupancy.h"

/* The best place that a body has been offered and has not taken. */
typedef struct {
    pyr_transform pose;
    double loss; /* 0 if there is none */
} pyr_offer;

/* Start from {0}. */
typedef struct {
    pyr_occupancy occupancy;
    pyr_offer *offers; /* one for each body */
    int rotations;     /* that are scanned for a body */
    size_t gaps;       /* the best of those, up to PYR_MAX_GAPS, whose overlap is then minimised */
} pyr_reinserter;

/* For models whose lid is no higher than `height` mm. */
bool pyr_reinserter_create(pyr_reinserter *reinserter, const pyr_compaction_problem *problem,
                           double height, pyr_error *error);
void pyr_reinserter_destroy(pyr_reinserter *reinserter);

/* Moves the body to the best place found for it, if its loss there is under `to_beat`. */
void pyr_reinsert(pyr_reinserter *reinserter, pyr_lbfgs *lbfgs, pyr_penalty_model *model,
                  uint32_t body, double to_beat, pyr_random *random);

#endif
