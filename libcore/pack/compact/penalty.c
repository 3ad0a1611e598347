#include "libcore/pack/compact/penalty.h"

#include "libcore/pack/compact/walls.h"

#define CONTACTS_A_BODY 32 /* that are recorded, on average; any more still count in the loss */
#define WALL_WEIGHT 4.0    /* few probes meet a wall, so each counts for more */

/* Work, in about nanoseconds. */
#define BATCH_WORK 35
#define PAIR_WORK 80
#define BODY_WORK 60

bool pyr_penalty_create(pyr_penalty_model *model, const pyr_compaction_problem *problem,
                        pyr_error *error)
{
    model->problem = problem;
    model->poses = PYR_ALLOC(problem->count, pyr_transform);
    model->boxes = PYR_ALLOC(problem->count, pyr_box);
    model->pairs = PYR_ALLOC(pyr_penalty_pair_count(model), pyr_pair_terms);
    model->gradients = PYR_ALLOC(problem->count + 1, pyr_body_gradient);
    model->contacts = PYR_ALLOC(problem->count * CONTACTS_A_BODY, pyr_contact);
    if (!model->poses || !model->boxes || !model->pairs || !model->gradients || !model->contacts)
        return pyr_no_memory(error);
    pyr_penalty_reset_pairs(model);
    return true;
}

void pyr_penalty_destroy(pyr_penalty_model *model)
{
    free(model->poses);
    free(model->boxes);
    free(model->pairs);
    free(model->gradients);
    free(model->contacts);
    *model = (pyr_penalty_model){0};
}

void pyr_penalty_place(pyr_penalty_model *model, size_t body, const pyr_transform *pose)
{
    const pyr_compaction_problem *problem = model->problem;
    model->poses[body] = *pose;
    model->boxes[body] =
        problem->kernel->bound(&pyr_problem_proxy(problem, body)->samples.tips, pose);
    model->work += BODY_WORK;
}

void pyr_penalty_place_all(pyr_penalty_model *model, const pyr_transform *poses)
{
    for (size_t body = 0; body < model->problem->count; body++)
        pyr_penalty_place(model, body, &poses[body]);
}

void pyr_penalty_reset_pairs(pyr_penalty_model *model)
{
    for (size_t k = 0; k < pyr_penalty_pair_count(model); k++)
        model->pairs[k] = (pyr_pair_terms){1, 0};
}

static inline pyr_vec3 turned_back(const pyr_transform *pose, pyr_vec3 a)
{
    return pyr_step(pyr_step(pyr_scale(pose->row[0], a.x), pose->row[1], a.y), pose->row[2], a.z);
}

/* Presses the probes of `a` into `b`. The slopes are those of `a`, in the plate's frame. */
static void press_into(pyr_penalty_model *model, size_t a, size_t b, double margin,
                       pyr_penetration *penetration)
{
    const pyr_compaction_problem *problem = model->problem;
    const pyr_transform *from = &model->poses[a], *to = &model->poses[b];
    pyr_vec3 arm = pyr_sub(from->translation, to->translation);
    pyr_transform between = {
        {turned_back(from, (pyr_vec3){to->row[0].x, to->row[1].x, to->row[2].x}),
         turned_back(from, (pyr_vec3){to->row[0].y, to->row[1].y, to->row[2].y}),
         turned_back(from, (pyr_vec3){to->row[0].z, to->row[1].z, to->row[2].z})},
        turned_back(to, arm)};
    *penetration = (pyr_penetration){0};
    problem->kernel->penetration(&pyr_problem_proxy(problem, a)->samples, &between,
                                 &pyr_problem_proxy(problem, b)->sdf, margin, penetration);
    model->work += PAIR_WORK + penetration->batches * BATCH_WORK;
    if (penetration->energy > 0) {
        penetration->translation = pyr_rotate(to, penetration->translation);
        penetration->rotation = pyr_sub(pyr_rotate(to, penetration->rotation),
                                        pyr_cross(arm, penetration->translation));
    }
}

static void add_load(pyr_body_gradient *gradient, pyr_vec3 translation, pyr_vec3 rotation,
                     double factor, double samples)
{
    gradient->translation = pyr_step(gradient->translation, translation, factor);
    gradient->rotation = pyr_step(gradient->rotation, rotation, factor);
    gradient->stiffness += fabs(factor) * samples;
}

/* Turns a press into a contact's weighted loss. `factor` turns its slopes into those of that. */
static double add_contact(pyr_penalty_model *model, pyr_contact contact, double energy,
                          double scale, bool record, double *factor)
{
    double root = sqrt(energy + model->softness * model->softness);
    double weight = pyr_penalty_pair(model, contact.a, contact.b)->weight;
    contact.loss = scale * energy / (root + model->softness);
    if (record && model->contact_count < model->problem->count * CONTACTS_A_BODY)
        model->contacts[model->contact_count++] = contact;
    *factor = weight * scale / root;
    return weight * contact.loss;
}

/* `a` is the smaller, which cannot hold the other: if none of its clusters is near, nothing is. */
static double weigh_pair(pyr_penalty_model *model, uint32_t a, uint32_t b, double margin,
                         bool record)
{
    const pyr_proxy *of_a = pyr_problem_proxy(model->problem, a),
                    *of_b = pyr_problem_proxy(model->problem, b);
    pyr_penetration ab, ba;
    press_into(model, a, b, margin, &ab);
    if (ab.batches == of_a->samples.balls.count)
        return 0;
    press_into(model, b, a, margin, &ba);
    double energy = ab.energy + ba.energy, depth = pyr_max(ab.depth, ba.depth), factor;
    if (energy == 0)
        return 0;
    /* Large bodies are the hardest to place, and thin ones cross each other with little depth. */
    double scale = sqrt(of_a->bulk * of_b->bulk) * pyr_min(of_a->thinness, of_b->thinness);
    pyr_contact contact = {a < b ? a : b, a < b ? b : a, 0, depth};
    double loss = add_contact(model, contact, energy, scale, record, &factor);

    pyr_vec3 arm = pyr_sub(model->poses[b].translation, model->poses[a].translation);
    pyr_vec3 translation = pyr_sub(ab.translation, ba.translation);
    pyr_vec3 rotation = pyr_sub(ab.rotation, pyr_add(ba.rotation, pyr_cross(arm, ba.translation)));
    double samples = energy / (depth * depth);
    add_load(&model->gradients[a], translation, rotation, factor, samples);
    add_load(&model->gradients[b], translation, pyr_sub(rotation, pyr_cross(arm, translation)),
             -factor, samples);
    return loss;
}

static double weigh_walls(pyr_penalty_model *model, uint32_t body, bool record)
{
    pyr_penetration penetration;
    double on_lid, factor;
    pyr_walls_penetration(model, body,
                          model->wall_margin + pyr_penalty_pair(model, body, body)->margin,
                          &penetration, &on_lid);
    model->work += BODY_WORK + penetration.batches * BATCH_WORK;
    if (penetration.energy == 0)
        return 0;
    double loss =
        add_contact(model, (pyr_contact){body, body, 0, penetration.depth}, penetration.energy,
                    WALL_WEIGHT * pyr_problem_proxy(model->problem, body)->bulk, record, &factor);
    double samples = penetration.energy / (penetration.depth * penetration.depth);
    add_load(&model->gradients[body], penetration.translation, penetration.rotation, factor,
             samples);
    if (on_lid > 0)
        add_load(&model->gradients[model->problem->count], (pyr_vec3){0, 0, on_lid}, (pyr_vec3){0},
                 -factor, samples);
    return loss;
}

/* The loss of a body against the walls and the bodies below the index `end`. */
static double weigh_body(pyr_penalty_model *model, uint32_t body, uint32_t end, bool record,
                         double bound)
{
    double reach = model->margin + PYR_MAX_MARGIN * model->problem->proxies->grain;
    pyr_box own = model->boxes[body];
    double loss = weigh_walls(model, body, record);
    model->work += 2 * (uint64_t)end;
    for (uint32_t other = 0; other < end && loss <= bound; other++) {
        const pyr_box *box = &model->boxes[other];
        double air = pyr_max(pyr_max(pyr_max(own.min.x - box->max.x, box->min.x - own.max.x),
                                     pyr_max(own.min.y - box->max.y, box->min.y - own.max.y)),
                             pyr_max(own.min.z - box->max.z, box->min.z - own.max.z));
        if (air >= reach || other == body)
            continue;
        double margin = model->margin + pyr_penalty_pair(model, body, other)->margin;
        if (air >= margin)
            continue;
        double excess = pyr_problem_proxy(model->problem, body)->bulk -
                        pyr_problem_proxy(model->problem, other)->bulk;
        loss += excess < 0 || (excess == 0 && body < other)
                    ? weigh_pair(model, body, other, margin, record)
                    : weigh_pair(model, other, body, margin, record);
    }
    return loss;
}

double pyr_penalty_evaluate(pyr_penalty_model *model, uint32_t body, double bound)
{
    uint32_t count = (uint32_t)model->problem->count;
    if (body != PYR_ALL_BODIES) {
        model->gradients[body] = (pyr_body_gradient){0};
        return weigh_body(model, body, count, false, bound);
    }
    for (uint32_t each = 0; each < count; each++)
        model->gradients[each] = (pyr_body_gradient){0};
    model->gradients[count] = (pyr_body_gradient){.translation.z = model->pressure};
    model->contact_count = 0;
    double loss = model->pressure * model->lid;
    for (uint32_t each = 0; each < count && loss <= bound; each++)
        loss += weigh_body(model, each, each, true, bound - loss);
    return loss;
}
