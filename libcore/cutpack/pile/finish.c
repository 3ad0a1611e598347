#include "libcore/cutpack/pile/finish.h"

#include "libcore/cutpack/pile/grow.h"
#include "libcore/print/build_volume.h"
#include "libcore/print/pile_check.h"
#include "libcore/spatial/disassembly.h"

#define STEPS 30
#define ATTEMPTS 6
#define MORE_ROOM 0.05 /* pitches, added to the clearance for the second attempt; then doubled */
#define FIRM 0.03      /* the softness at which the cuts drift for the last time */
#define HARD 0.004     /* and at which the pile is left */

bool pyr_layout_parts_of(pyr_layout_context *context, const pyr_layout *layout, uint32_t *next_tag,
                         pyr_parts *parts)
{
    pyr_scratch scratch = {0};
    pyr_layout *exact = PYR_TAKE(&scratch, 1, pyr_layout);
    pyr_meshes borrowed = {.items = PYR_TAKE(&scratch, context->solids->count, pyr_mesh)};
    pyr_layout_context plain = *context;
    plain.resolution.pitch = 0;

    uint32_t tag = *next_tag;
    bool ok = pyr_context_check(&plain, !scratch.failed || pyr_no_memory(&plain.error));
    if (ok) {
        for (size_t i = 0; i < context->solids->count; i++)
            borrowed.items[borrowed.count++] = context->solids->items[i].mesh;
        pyr_layout_copy(exact, layout);
        for (pyr_layout_node *node = exact->nodes; node < exact->nodes + exact->count; node++)
            node->cut.tag = pyr_node_is_leaf(node) ? 0 : tag++;
        ok = pyr_layout_refine(&plain, exact, &borrowed);
    }
    for (int i = 0; ok && i < exact->count; i++) {
        const pyr_layout_node *node = &exact->nodes[i];
        pyr_part like = context->solids->items[node->solid];
        if (!pyr_node_is_leaf(node))
            continue;
        if (like.role == PYR_ROLE_PART)
            like.base = pyr_piece_base(&plain, node->piece);
        ok = pyr_context_check(&plain,
                               pyr_parts_add(parts, &node->piece->mesh, &like, &plain.error));
    }
    if (ok)
        *next_tag = tag;
    if (exact)
        pyr_layout_clear(exact);
    pyr_scratch_release(&scratch);
    context->error = plain.error;
    return pyr_context_check(context, !plain.failed) && ok;
}

/* The pile with its lowest point on the floor. A part that grazes a side is moved off it. */
static bool read_plan(const pyr_layout *layout, pyr_vec3 bed, pyr_cut_pile *outcome)
{
    const pyr_parts *parts = &outcome->parts;
    pyr_pile *plan = &outcome->plan;
    double lowest = INFINITY, highest = -INFINITY;
    for (const pyr_layout_node *node = layout->nodes; node < layout->nodes + layout->count;
         node++) {
        if (!pyr_node_is_leaf(node))
            continue;
        pyr_placement place = {.part = (uint32_t)plan->count,
                               .transform = pyr_node_transform(node)};
        pyr_box box = pyr_mesh_box(&parts->items[place.part].mesh, &place.transform);
        place.transform.translation.x += pyr_max(-box.min.x, 0) - pyr_max(box.max.x - bed.x, 0);
        place.transform.translation.y += pyr_max(-box.min.y, 0) - pyr_max(box.max.y - bed.y, 0);
        lowest = pyr_min(lowest, box.min.z);
        highest = pyr_max(highest, box.max.z);
        if (!PYR_PUSH(plan, place))
            return false;
    }
    for (size_t i = 0; i < plan->count; i++)
        plan->items[i].transform.translation.z -= lowest;
    outcome->height = highest - lowest;
    return true;
}

/* Orders the plan so that its last part leaves by one straight move, then the one before it, and
 * so on. False if the parts are locked. */
static bool take_apart(pyr_layout_context *context, const pyr_parts *parts, pyr_pile *plan)
{
    pyr_bvh bvhs[PYR_LAYOUT_NODES] = {0};
    pyr_solid solids[PYR_LAYOUT_NODES] = {0};
    pyr_removal exits[PYR_LAYOUT_NODES];
    size_t count = plan->count, freed = 0;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        ok = pyr_bvh_build(&bvhs[i], &parts->items[i].mesh, &context->error);
        solids[i] = (pyr_solid){&bvhs[i], plan->items[i].transform};
    }
    ok = pyr_context_check(
        context, ok && pyr_disassemble(solids, count, exits, &freed, NULL, &context->error));
    for (size_t i = 0; ok && i < count; i++)
        plan->items[count - 1 - i] =
            (pyr_placement){exits[i].solid, 0, solids[exits[i].solid].transform};
    for (size_t i = 0; i < count; i++)
        pyr_bvh_destroy(&bvhs[i]);
    return ok && freed == count;
}

/* Each part is to stand as it lies in the plan, or else as it does. False if one then has no base
 * on which it fits the printer by itself, since later stages ask for that. */
static bool stand_as_planned(pyr_layout_context *context, pyr_cut_pile *outcome)
{
    const pyr_pile *plan = &outcome->plan;
    for (const pyr_placement *place = plan->items; place < plan->items + plan->count; place++) {
        pyr_part *part = &outcome->parts.items[place->part];
        pyr_vec3 down = pyr_scale(place->transform.row[2], -1);
        bool fits;
        if (part->role != PYR_ROLE_PART)
            continue;
        if (!pyr_context_check(context,
                               pyr_bed_fit(context->options->settings, &part->mesh.vertices, down,
                                           &fits, NULL, &context->error)))
            return false;
        if (fits)
            part->base = down;
        else if (!pyr_part_has_base(part))
            return false;
    }
    return true;
}

static bool harden(pyr_layout_context *context, pyr_layout *layout, pyr_layout *spare)
{
    return pyr_layout_compact(context, layout, (pyr_solver_options){FIRM, STEPS, true, INFINITY}) &&
           pyr_layout_follow_drift(context, layout, spare) &&
           pyr_layout_compact(context, layout,
                              (pyr_solver_options){FIRM, STEPS, false, INFINITY}) &&
           pyr_layout_compact(context, layout, (pyr_solver_options){HARD, STEPS, false, INFINITY});
}

/* The last node is always a leaf. */
static bool is_drafted(const pyr_layout *layout, const pyr_detail_level *detail)
{
    return layout->nodes[layout->count - 1].proxy->field.pitch == (float)detail->resolution.pitch;
}

void pyr_cut_pile_destroy(pyr_cut_pile *outcome)
{
    pyr_parts_destroy(&outcome->parts);
    PYR_LIST_FREE(&outcome->plan);
}

bool pyr_layout_finish(pyr_layout_context *context, const pyr_layout *layout,
                       const pyr_detail_level *detail, const pyr_runtime *runtime,
                       uint32_t first_tag, pyr_cut_pile *outcome)
{
    pyr_layout *fine = PYR_ALLOC(2, pyr_layout);
    if (!fine)
        return pyr_context_check(context, pyr_no_memory(&context->error));
    pyr_settings endless = *context->options->settings;
    endless.bed.z = PYR_MAX_COORDINATE;
    context->resolution = detail->resolution;
    pyr_layout_copy(fine, layout);
    bool going = is_drafted(fine, detail) || pyr_layout_refine(context, fine, &detail->meshes);
    bool valid = false;
    for (int attempt = 0; going && !valid && attempt < ATTEMPTS; attempt++) {
        pyr_parts *parts = &outcome->parts;
        pyr_pile *plan = &outcome->plan;
        pyr_cut_pile_destroy(outcome);
        outcome->next_tag = first_tag;
        going = harden(context, fine, fine + 1) &&
                pyr_layout_parts_of(context, fine, &outcome->next_tag, parts) &&
                pyr_context_check(context, read_plan(fine, endless.bed, outcome) ||
                                               pyr_no_memory(&context->error));
        valid = going && pyr_pile_check(parts, plan, &endless, runtime, NULL);
        double more = MORE_ROOM * context->resolution.pitch * (1 << attempt);
        context->resolution.clearance += more;
        context->resolution.inset += more / 2;
    }
    valid = valid && stand_as_planned(context, outcome) &&
            take_apart(context, &outcome->parts, &outcome->plan);
    pyr_layout_clear(fine);
    pyr_layout_clear(fine + 1);
    free(fine);

    return valid;
}
