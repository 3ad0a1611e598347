/* The loss is force·height + ½ Σ overlap² + ½ Σ drift² / compliance. */
#include "libcore/cutpack/pile/placement.h"

#include <assert.h>

#include "libcore/pack/compact/reinsert.h"

#define FIELD_REACH 1.0       /* cells of a field beyond the clearance */
#define ROUNDING 0.15         /* cells by which it may round off an edge */
#define QUADRATIC 100.0       /* cells: a softness of the penalty model that no overlap reaches */
#define BEARING_CONTACTS 20.0 /* samples that carry the lid, roughly */
#define STEPS 150             /* evaluations of the loss in one compaction, at most */
#define STALL 0.002
#define SPRING_BACK 1.8 /* the height that a pile regains, over its energy per force */
/* Of a score over its height: what the last compaction added to the loss. */
#define KEPT_EXCESS 0.3
#define ROTATIONS 100    /* that are scanned for a leaf */
#define GAPS 8           /* and the best of them, whose overlap is minimised */
#define MIN_FREEDOM 0.01 /* a stiffer spring would only slow the minimiser */
/* Cells that a cut gives way under the whole force. */
#define DRIFT 2.0

/* The leaves of a layout as bodies: first those that have a place. */
typedef struct {
    pyr_layout_node *nodes[PYR_LAYOUT_NODES];
    const pyr_proxy *proxies[PYR_LAYOUT_NODES];
    size_t placed;
    pyr_layout_cut *cuts[PYR_LAYOUT_NODES];
    pyr_body_caps caps[PYR_LAYOUT_NODES];
    pyr_compaction_problem problem;
    pyr_penalty_model model;
    pyr_lbfgs *lbfgs;
    double cell; /* mm */
} pile;

/* Leaves with no place come last, larger ones mostly first. */
static size_t order_leaves(pyr_layout_context *context, const pyr_layout *layout, pyr_ranked *order)
{
    size_t count = 0;
    for (int i = 0; i < layout->count; i++) {
        const pyr_layout_node *node = &layout->nodes[i];
        if (!pyr_node_is_leaf(node))
            continue;
        pyr_vec3 size = node->piece->size;
        order[count] = (pyr_ranked){-INFINITY, (uint32_t)i};
        if (!node->placed)
            order[count].key = -size.x * size.x * size.y * sqrt(size.z) *
                               pyr_random_between(&context->random, 1, 2);
        count++;
    }
    pyr_rank(order, count);
    return count;
}

static bool build_proxy(pyr_layout_context *context, pyr_layout_piece *piece)
{
    pyr_proxy *proxy = &piece->proxy;
    double cell = context->resolution.cell,
           reach = context->resolution.clearance + FIELD_REACH * cell;
    return pyr_context_check(context, pyr_proxy_build(proxy, &piece->mesh, &piece->frame, cell,
                                                      reach, ROUNDING, &context->error));
}

static bool open_pile(pile *self, pyr_layout_context *context, pyr_layout *layout, bool drifting)
{
    const pyr_resolution *resolution = &context->resolution;
    pyr_ranked order[PYR_LAYOUT_NODES];
    size_t count = order_leaves(context, layout, order);
    *self = (pile){.problem = {context->options->settings, self->proxies, resolution->unit,
                               pyr_compact_kernel_find(), .count = count},
                   .lbfgs = pyr_lbfgs_create(count),
                   .cell = resolution->cell};
    for (int i = 0; drifting && i < layout->count; i++)
        if (!pyr_node_is_leaf(&layout->nodes[i]))
            self->cuts[self->problem.cut_count++] = &layout->nodes[i].cut;
    if (!self->lbfgs || !pyr_penalty_create(&self->model, &self->problem, NULL))
        return pyr_context_check(context, pyr_no_memory(&context->error));
    self->model.lid = layout->height;
    self->model.margin = resolution->clearance;
    self->model.softness = QUADRATIC * self->cell;
    for (size_t body = 0; body < count; body++) {
        pyr_layout_node *node = self->nodes[body] = &layout->nodes[order[body].index];
        pyr_layout_piece *piece = node->piece;
        if (!piece->proxy.sdf.nodes && !build_proxy(context, piece))
            return false;
        assert(piece->proxy.sdf.cell == self->cell);
        self->proxies[body] = &piece->proxy;
        self->placed += node->placed;
        pyr_penalty_place(&self->model, body, &node->pose);
    }
    return true;
}

/* Writes the poses back, and returns whether all has gone well. */
static bool close_pile(pile *self, const pyr_layout_context *context)
{
    for (size_t body = 0; !context->failed && body < self->problem.count; body++) {
        self->nodes[body]->pose = self->model.poses[body];
        self->nodes[body]->placed = true;
    }
    pyr_penalty_destroy(&self->model);
    pyr_lbfgs_destroy(self->lbfgs);
    return !context->failed;
}

bool pyr_layout_insert(pyr_layout_context *context, pyr_layout *layout, bool elsewhere)
{
    pile self;
    pyr_reinserter reinserter = {0};
    if (open_pile(&self, context, layout, false))
        pyr_context_check(context, pyr_reinserter_create(&reinserter, &self.problem, layout->height,
                                                         &context->error));
    reinserter.rotations = ROTATIONS;
    reinserter.gaps = GAPS;
    size_t count = self.problem.count;
    for (size_t body = self.placed; !context->failed && body < count; body++) {
        self.problem.count = body + 1; /* so that it does not meet those that still wait */
        const pyr_layout_piece *piece = self.nodes[body]->piece;
        pyr_vec3 caps[PYR_COUNT_OF(piece->cap_areas)];
        reinserter.occupancy.faces = caps;
        reinserter.occupancy.face_count = 0;
        for (size_t tag = 0; tag < PYR_COUNT_OF(caps); tag++)
            if (pyr_length(piece->cap_areas[tag]) > 0)
                caps[reinserter.occupancy.face_count++] =
                    pyr_rotate(&piece->frame, pyr_unit(piece->cap_areas[tag]));
        if (!elsewhere || body > self.placed)
            reinserter.offers[body] = (pyr_offer){self.model.poses[body], 1};
        pyr_reinsert(&reinserter, self.lbfgs, &self.model, (uint32_t)body, INFINITY,
                     &context->random);
    }
    pyr_reinserter_destroy(&reinserter);
    return close_pile(&self, context);
}

/* From the model to a frame in which the plane is z = 0, with the section around the origin. */
static pyr_transform cut_frame(const pyr_layout_cut *cut)
{
    return pyr_transform_then(pyr_translation(pyr_scale(cut->centre, -1)),
                              pyr_rotation_upright(cut->made.plane.normal));
}

/* Gives the model each cut as a spring, and each body its caps. */
static void add_cuts(pile *self, double compliance)
{
    assert(self->model.cuts);
    self->problem.caps = self->caps;
    for (uint32_t k = 0; k < self->problem.cut_count; k++) {
        const pyr_layout_cut *cut = self->cuts[k];
        pyr_transform frame = cut_frame(cut);
        pyr_vec3 drift = pyr_rotate(&frame, cut->tilt);
        drift.z = cut->rise;
        self->model.cuts[k] = (pyr_drifting_cut){
            drift, cut->radius, 1 / (compliance * pyr_max(cut->freedom, MIN_FREEDOM))};
        for (size_t body = 0; body < self->problem.count; body++) {
            const pyr_layout_piece *piece = self->nodes[body]->piece;
            pyr_body_caps *caps = &self->caps[body];
            double facing = pyr_dot(piece->cap_areas[cut->tag], cut->made.plane.normal);
            if (facing != 0 && caps->count < PYR_MAX_CAPS)
                caps->items[caps->count++] = (pyr_body_cap){
                    k, pyr_transform_then(pyr_transform_inverse(piece->frame), frame), facing > 0};
        }
    }
}

bool pyr_layout_compact(pyr_layout_context *context, pyr_layout *layout, double softness,
                        double target)
{
    pile self;
    if (!open_pile(&self, context, layout, true))
        return close_pile(&self, context);
    assert(self.placed == self.problem.count);
    pyr_penalty_model *model = &self.model;
    double force = BEARING_CONTACTS * softness * context->resolution.overlap;
    model->pressure = force / model->softness;
    add_cuts(&self, DRIFT * self.cell / model->pressure);
    /* The score is above loss / pressure by about as much as it was last time. */
    double excess = pyr_max(layout->score - layout->height, 0) * KEPT_EXCESS;
    double loss = pyr_lbfgs_minimise(self.lbfgs, model, PYR_ALL_BODIES, STEPS, STALL,
                                     (target - excess) * model->pressure);
    layout->height = model->lid;
    layout->score = loss / model->pressure;
    for (size_t k = 0; k < self.problem.cut_count; k++) {
        pyr_transform frame = cut_frame(self.cuts[k]);
        pyr_vec3 drift = model->cuts[k].drift;
        self.cuts[k]->rise = drift.z;
        self.cuts[k]->tilt = pyr_rotate_back(&frame, (pyr_vec3){drift.x, drift.y, 0});
    }
    for (int i = 0; i < layout->count; i++)
        layout->nodes[i].load = 0;
    for (size_t k = 0; k < model->contact_count; k++) {
        double load = model->contacts[k].loss / model->pressure;
        self.nodes[model->contacts[k].a]->load += load;
        self.nodes[model->contacts[k].b]->load += load;
        layout->score += (SPRING_BACK - 1) * load;
    }
    return close_pile(&self, context);
}
