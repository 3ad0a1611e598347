/* It minimises force·height + ½ Σ stiffness·overlap². Each step solves that with linear contacts
 * and a drag on every unknown, by projected Gauss-Seidel as rigid-body simulators do (Catto 2005).
 * The drag falls while steps succeed, and each step starts as a share of the one before. */
#include "libcore/cutpack/pile/contact_solver.h"

#include "libcore/cutpack/pile/contacts.h"

#define BEARING_CONTACTS 10.0
#define DRIFT 2.0 /* pitches that a cut gives way under the whole force */
#define SWEEPS 10
#define MOMENTUM 0.7F
#define STRIDE 0.7F    /* pitches that a block moves in a step, at most */
#define MARGIN 0.2F    /* pitches of room within which a contact is watched */
#define FIRST_FALL 3.0 /* pitches that the lid alone would fall in the first step */
#define MAX_FALL 20.0
#define MIN_FALL 0.3 /* where steps must be this short, the pile is at rest */
#define QUICKEN 1.3
#define SLACKEN 0.55
#define PATIENCE 4.0    /* steps for which the last gain may be hoped to go on */
#define SPRING_BACK 1.8 /* the height that a pile regains, over its energy per force */

typedef struct {
    pyr_solver_options press;
    float pitch;
    double force; /* on the lid, in mm: the sum of the overlaps that carry it */
    pyr_layout_contact_list contacts, before;
    pyr_float4 step[PYR_BLOCK_COUNT];
    float mobility[PYR_BLOCK_COUNT]; /* mm of step for each mm of force */
} solver;

/* What a step changes in a node. */
typedef struct {
    pyr_transform pose;
    pyr_float4 drift;
    double load;
} orientation;

static float compliance_of(const solver *self, const pyr_layout_cut *cut)
{
    return self->press.drifting ? (float)(DRIFT * self->pitch / self->force) * cut->freedom : 0;
}

/* Sets the loads and the score, and yields the height that stands for the energy. */
static double weigh(const solver *self, pyr_layout *layout)
{
    double pressed = 0, bent = 0;
    for (pyr_layout_node *node = layout->nodes; node < layout->nodes + layout->count; node++) {
        node->load = 0;
        if (compliance_of(self, &node->cut) > 0)
            bent += 0.5 * pyr_float4_sum(node->cut.drift * node->cut.drift) /
                    compliance_of(self, &node->cut);
    }
    for (size_t c = 0; c < self->contacts.count; c++) {
        const pyr_layout_contact *contact = &self->contacts.items[c];
        if (contact->depth <= 0)
            continue;
        double energy = 0.5 * contact->stiffness * contact->depth * contact->depth;
        layout->nodes[contact->nodes[0]].load += energy;
        layout->nodes[contact->nodes[1]].load += energy;
        pressed += energy;
    }
    layout->score = layout->height + (SPRING_BACK * pressed + bent) / self->force;
    return layout->height + (pressed + bent) / self->force;
}

/* The step that the unknowns would take if nothing touched. */
static void coast(solver *self, const pyr_layout *layout, float mobility, float momentum)
{
    for (int i = 0; i < layout->count; i++) {
        const pyr_layout_cut *cut = &layout->nodes[i].cut;
        int first = PYR_NODE_BLOCKS * i, drift = first + PYR_BLOCK_DRIFT;
        for (int block = first; block < first + PYR_NODE_BLOCKS; block++) {
            self->step[block] *= momentum;
            self->mobility[block] = mobility;
        }
        float compliance = compliance_of(self, cut), held = mobility / (mobility + compliance);
        self->mobility[drift] = compliance * held;
        self->step[drift] =
            compliance > 0 ? self->step[drift] * (1 - held) - cut->drift * held : (pyr_float4){0};
    }
    self->mobility[PYR_LID_BLOCK] = mobility;
    self->step[PYR_LID_BLOCK] *= momentum;
    self->step[PYR_LID_BLOCK][0] -= (float)self->force * mobility;
}

static inline void push(solver *self, pyr_layout_contact *contact, float force)
{
    float more = force - contact->force;
    contact->force = force;
    for (int k = 0; k < contact->count; k++)
        self->step[contact->blocks[k]] -=
            contact->rates[k] * (more * self->mobility[contact->blocks[k]]);
}

/* Each contact starts from the force that it had in the last step. */
static void solve(solver *self)
{
    pyr_layout_contact *first = self->contacts.items, *end = first + self->contacts.count;
    size_t old = 0;
    for (pyr_layout_contact *contact = first; contact < end; contact++) {
        pyr_float4 give = {0};
        for (int k = 0; k < contact->count; k++)
            give += contact->rates[k] * contact->rates[k] * self->mobility[contact->blocks[k]];
        contact->gain = 1 / (1 + contact->stiffness * pyr_float4_sum(give));
        contact->force = 0;
        while (old < self->before.count && self->before.items[old].key < contact->key)
            old++;
        if (old < self->before.count && self->before.items[old].key == contact->key)
            push(self, contact, self->before.items[old].force);
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (pyr_layout_contact *contact = first; contact < end; contact++) {
            pyr_float4 deeper = {0};
            for (int k = 0; k < contact->count; k++)
                deeper += contact->rates[k] * self->step[contact->blocks[k]];
            float wanted = contact->stiffness * (contact->depth + pyr_float4_sum(deeper));
            float force = contact->force + (wanted - contact->force) * contact->gain;
            if (force > 0 || contact->force > 0)
                push(self, contact, force > 0 ? force : 0);
        }
}

static pyr_float4 limited(solver *self, int block)
{
    float length = sqrtf(pyr_float4_sum(self->step[block] * self->step[block]));
    if (length > STRIDE * self->pitch)
        self->step[block] *= STRIDE * self->pitch / length;
    return self->step[block];
}

static void advance(solver *self, pyr_layout *layout)
{
    for (int i = 0; i < layout->count; i++) {
        pyr_layout_node *node = &layout->nodes[i];
        int first = PYR_NODE_BLOCKS * i;
        node->cut.drift += limited(self, first + PYR_BLOCK_DRIFT);
        if (node->proxy)
            node->pose = pyr_transform_nudged(
                node->pose, limited(self, first + PYR_BLOCK_ROTATION) * node->proxy->per_arm,
                limited(self, first + PYR_BLOCK_TRANSLATION));
    }
    layout->height += limited(self, PYR_LID_BLOCK)[0];
}

bool pyr_layout_compact(pyr_layout_context *context, pyr_layout *layout, pyr_solver_options press)
{
    solver self = {.press = press,
                   .pitch = (float)context->resolution.pitch,
                   .force = BEARING_CONTACTS * press.softness * context->resolution.give};
    orientation best[PYR_LAYOUT_NODES] = {0};
    double best_score = INFINITY, best_height = layout->height;
    double last = INFINITY, fall = FIRST_FALL, gain = 0;
    for (int step = 0; step <= press.steps; step++) {
        if (!pyr_layout_contacts(context, layout, MARGIN * self.pitch, press.drifting,
                                 &self.contacts))
            break;
        double energy = weigh(&self, layout);
        if (step == 0 || layout->score < best_score) {
            best_score = layout->score;
            best_height = layout->height;
            for (int i = 0; i < layout->count; i++)
                best[i] = (orientation){layout->nodes[i].pose, layout->nodes[i].cut.drift,
                                        layout->nodes[i].load};
        }
        bool better = energy < last;
        gain = step == 0 ? 0 : pyr_max(last - energy, 0.6 * gain);
        if (step == press.steps || fall < MIN_FALL ||
            (step > 1 && best_score - PATIENCE * gain > press.target))
            break;
        fall = better ? pyr_min(fall * QUICKEN, MAX_FALL) : fall * SLACKEN;
        last = energy;
        coast(&self, layout, (float)(fall * self.pitch / self.force), better ? MOMENTUM : 0);
        solve(&self);
        advance(&self, layout);
        pyr_layout_contact_list spare = self.before;
        self.before = self.contacts;
        self.contacts = spare;
    }
    for (int i = 0; best_score < INFINITY && i < layout->count; i++) {
        layout->nodes[i].pose = best[i].pose;
        layout->nodes[i].cut.drift = best[i].drift;
        layout->nodes[i].load = best[i].load;
    }
    layout->score = best_score;
    layout->height = best_height;
    PYR_LIST_FREE(&self.contacts);
    PYR_LIST_FREE(&self.before);
    return !context->failed;
}
