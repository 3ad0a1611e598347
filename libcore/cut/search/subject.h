/* A solid, made ready for the cut search, and the plans that the search finds for it. */
#ifndef PYR_CUT_SEARCH_SUBJECT_H
#define PYR_CUT_SEARCH_SUBJECT_H

#include "libcore/cut/search/plan.h"

/* Start from {0}. */
typedef struct {
    const pyr_mesh *solid;
    pyr_rules rules;
    pyr_rules fine_rules;     /* they allow for what the fine mesh lacks */
    pyr_piece *fine, *coarse; /* simplified copies */
} pyr_subject;

/* The solid and the options are borrowed. */
bool pyr_subject_create(pyr_subject *it, const pyr_mesh *solid, const pyr_decomp_options *options,
                        pyr_error *error);
void pyr_subject_destroy(pyr_subject *it);

/* Appends the plan that cuts nothing, on the base that takes the least filament, and sets the
 * rules' `is_forced` if that does not fit the bed. */
bool pyr_subject_plan_whole(pyr_subject *it, pyr_cut_plans *plans, pyr_error *error);

/* After that, appends the best plan that it finds for each greater number of parts, by rising
 * number, each with its figures on the fine mesh. */
bool pyr_subject_plan_cuts(pyr_subject *it, const pyr_runtime *runtime, pyr_cut_plans *plans,
                           pyr_error *error);

#endif
