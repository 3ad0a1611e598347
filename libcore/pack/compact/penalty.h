/* A soft model of one plate: bodies that may sink into each other, the walls and a lid, at a
 * loss that grows with the depth. Moving and turning them downhill parts them again. */
#ifndef PYR_PACK_COMPACT_PENALTY_H
#define PYR_PACK_COMPACT_PENALTY_H

#include "libcore/pack/compact/kernel.h"
#include "libcore/pack/compact/proxy.h"
#include "libcore/print/settings.h"

/* What all heaps of a plate share. */
typedef struct {
    const pyr_settings *settings;
    const pyr_proxies *proxies;
    const pyr_compact_kernel *kernel;
    size_t count; /* of bodies */
    bool keep_rotations;
} pyr_compaction_problem;

static inline const pyr_proxy *pyr_problem_proxy(const pyr_compaction_problem *problem, size_t body)
{
    return &problem->proxies->items[problem->proxies->of_placement[body]];
}

/* What holds between two bodies, or between one and the walls. */
typedef struct {
    float weight; /* multiplies the loss */
    float margin; /* mm to keep beyond the heap's own */
} pyr_pair_terms;

/* Bodies a < b that press on each other, or a == b against the walls. */
typedef struct {
    uint32_t a, b;
    double loss;  /* before the bond's weight */
    double depth; /* mm */
} pyr_contact;

/* The slope of the loss for one body, in the plate's frame and about the body's origin. */
typedef struct {
    pyr_vec3 translation, rotation;
    double stiffness; /* about the second derivative against a shift */
} pyr_body_gradient;

/* Start from {0}. */
typedef struct {
    const pyr_compaction_problem *problem;
    pyr_transform *poses; /* from each form's frame to the plate */
    pyr_box *boxes;
    pyr_pair_terms *pairs;
    double lid;         /* mm */
    double pressure;    /* the loss for each mm of the lid's height; with 0 the lid is fixed */
    double margin;      /* mm that bodies keep between them */
    double wall_margin; /* and to the walls */
    double softness;    /* mm: the loss goes with the square of depths below this, then linearly */
    pyr_body_gradient *gradients; /* one for each body, then the lid's */
    pyr_contact *contacts;        /* as found by the last weighing of all bodies */
    size_t contact_count;
    uint64_t work; /* grows by about one for each nanosecond of computing */
} pyr_penalty_model;

/* Stands for all bodies, and the lid. */
#define PYR_ALL_BODIES UINT32_MAX

bool pyr_penalty_create(pyr_penalty_model *model, const pyr_compaction_problem *problem,
                        pyr_error *error);
void pyr_penalty_destroy(pyr_penalty_model *model);

void pyr_penalty_place(pyr_penalty_model *model, size_t body, const pyr_transform *pose);
void pyr_penalty_place_all(pyr_penalty_model *model, const pyr_transform *poses);

/* Gives all bonds a weight of 1 and no margin. */
void pyr_penalty_reset_pairs(pyr_penalty_model *model);

static inline pyr_pair_terms *pyr_penalty_pair(const pyr_penalty_model *model, size_t a, size_t b)
{
    return &model->pairs[a < b ? b * (b + 1) / 2 + a : a * (a + 1) / 2 + b];
}

static inline size_t pyr_penalty_pair_count(const pyr_penalty_model *model)
{
    return model->problem->count * (model->problem->count + 1) / 2;
}

/* The weighted loss of one body or of all, and their loads. Once the loss passes `bound`, it may
 * stop there and leave the loads unfinished. */
double pyr_penalty_evaluate(pyr_penalty_model *model, uint32_t body, double bound);

#endif
