#include "libcore/pack/compact/lbfgs.h"

#include <string.h>

#define MEMORY 6           /* past steps that form the next */
#define STALL_STEPS 4      /* over which progress is judged */
#define LONGEST_STEP 3.0   /* grains */
#define MIN_SHARE 0.01     /* of a step, under which its direction is given up */
#define BACKTRACK 0.3      /* shortens a step that went uphill */
#define MIN_CURVATURE 1e-3 /* of a step's slope, under which it teaches nothing */
/* A body that nothing touches will soon be touched, so each is given this share of the mean
 * stiffness, and that of this many probes. */
#define LOOSE_SHARE 0.3
#define LOOSE_PROBES 0.2
#define SLOT_WORK 60 /* about nanoseconds for each body and step */

/* A vector has two of these for each body: its shift, and its turn about its own axes, scaled by
 * its gyration so that both are mm. The lid comes after the bodies. */
typedef float quad __attribute__((vector_size(16), aligned(4)));

struct pyr_lbfgs {
    pyr_scratch scratch;
    quad *slope, *direction, *steps[MEMORY], *changes[MEMORY];
    float *give; /* for each body, the inverse of its stiffness */
    pyr_transform *start;
    double start_lid;
    double curvature[MEMORY];
    int oldest, remembered;

    pyr_penalty_model *model;
    size_t first, bodies, length; /* the bodies that move, and the quads in a vector */
};

pyr_lbfgs *pyr_lbfgs_create(size_t count)
{
    pyr_lbfgs *lbfgs = PYR_ALLOC(1, pyr_lbfgs);
    if (!lbfgs)
        return NULL;
    size_t length = 2 * (count + 1);
    lbfgs->slope = PYR_TAKE(&lbfgs->scratch, length, quad);
    lbfgs->direction = PYR_TAKE(&lbfgs->scratch, length, quad);
    for (int k = 0; k < MEMORY; k++) {
        lbfgs->steps[k] = PYR_TAKE(&lbfgs->scratch, length, quad);
        lbfgs->changes[k] = PYR_TAKE(&lbfgs->scratch, length, quad);
    }
    lbfgs->give = PYR_TAKE(&lbfgs->scratch, count + 1, float);
    lbfgs->start = PYR_TAKE(&lbfgs->scratch, count, pyr_transform);
    if (!lbfgs->scratch.failed)
        return lbfgs;
    pyr_lbfgs_destroy(lbfgs);
    return NULL;
}

void pyr_lbfgs_destroy(pyr_lbfgs *lbfgs)
{
    if (lbfgs)
        pyr_scratch_release(&lbfgs->scratch);
    free(lbfgs);
}

static float total(quad a)
{
    return a[0] + a[1] + a[2];
}

static double dot(const quad *a, const quad *b, size_t length)
{
    quad shifts = {0}, rotations = {0};
    for (size_t i = 0; i < length; i += 2) {
        shifts += a[i] * b[i];
        rotations += a[i + 1] * b[i + 1];
    }
    return total(shifts + rotations);
}

static void add_scaled(quad *a, const quad *b, double factor, size_t length)
{
    for (size_t i = 0; i < length; i++)
        a[i] += b[i] * (float)factor;
}

static quad quad_of(pyr_vec3 a)
{
    return (quad){(float)a.x, (float)a.y, (float)a.z, 0};
}

/* Reads the slope and the give from the heap's loads. */
static void read_loads(pyr_lbfgs *self)
{
    const pyr_penalty_model *model = self->model;
    size_t slots = self->length / 2;
    double mean = 0;
    for (size_t i = 0; i < slots; i++)
        mean += model->gradients[self->first + i].stiffness / (double)slots;
    double least = LOOSE_SHARE * mean + LOOSE_PROBES / model->softness;
    for (size_t i = 0; i < slots; i++) {
        const pyr_body_gradient *gradient = &model->gradients[self->first + i];
        self->give[i] = (float)(1 / (gradient->stiffness + least));
        self->slope[2 * i] = quad_of(gradient->translation);
        self->slope[2 * i + 1] = (quad){0};
        if (i == self->bodies || model->problem->keep_rotations)
            continue;
        const pyr_vec3 *row = model->poses[self->first + i].row;
        pyr_vec3 gyration = pyr_problem_proxy(model->problem, self->first + i)->samples.gyration;
        pyr_vec3 own = pyr_step(
            pyr_step(pyr_scale(row[0], gradient->rotation.x), row[1], gradient->rotation.y), row[2],
            gradient->rotation.z);
        self->slope[2 * i + 1] =
            quad_of((pyr_vec3){own.x / gyration.x, own.y / gyration.y, own.z / gyration.z});
    }
}

/* The two-loop recursion, with the bodies' give as its first guess. */
static void aim(pyr_lbfgs *self)
{
    size_t length = self->length;
    quad *direction = self->direction;
    double fractions[MEMORY], scale = 1;
    for (size_t i = 0; i < length; i++)
        direction[i] = -self->slope[i];
    for (int age = self->remembered - 1; age >= 0; age--) {
        int k = (self->oldest + age) % MEMORY;
        fractions[age] = dot(self->steps[k], direction, length) / self->curvature[k];
        add_scaled(direction, self->changes[k], -fractions[age], length);
    }
    if (self->remembered > 0) {
        int k = (self->oldest + self->remembered - 1) % MEMORY;
        quad sum = {0};
        for (size_t i = 0; i < length; i++)
            sum += self->changes[k][i] * self->changes[k][i] * self->give[i / 2];
        scale = total(sum) > 0 ? self->curvature[k] / total(sum) : 1;
    }
    for (size_t i = 0; i < length; i++)
        direction[i] *= self->give[i / 2] * (float)scale;
    for (int age = 0; age < self->remembered; age++) {
        int k = (self->oldest + age) % MEMORY;
        double back = dot(self->changes[k], direction, length) / self->curvature[k];
        add_scaled(direction, self->steps[k], fractions[age] - back, length);
    }
}

/* The pose after a turn about its own axes, by Cayley's formula, which needs no sine. */
static pyr_transform turned(pyr_transform pose, pyr_vec3 angles)
{
    pyr_vec3 half = pyr_scale(angles, 0.5);
    double scale = 2 / (1 + pyr_dot(half, half));
    for (int k = 0; k < 3; k++) {
        pyr_vec3 across = pyr_cross(pose.row[k], half);
        pose.row[k] = pyr_step(pose.row[k], pyr_add(across, pyr_cross(across, half)), scale);
    }
    return pose;
}

static void advance(pyr_lbfgs *self, double fraction)
{
    pyr_penalty_model *model = self->model;
    for (size_t i = 0; i < self->bodies; i++) {
        quad translation = self->direction[2 * i], rotation = self->direction[2 * i + 1];
        pyr_vec3 gyration = pyr_problem_proxy(model->problem, self->first + i)->samples.gyration;
        pyr_vec3 angles = {rotation[0] / gyration.x, rotation[1] / gyration.y,
                           rotation[2] / gyration.z};
        pyr_transform pose = turned(self->start[i], pyr_scale(angles, fraction));
        pose.translation = pyr_step(
            pose.translation, (pyr_vec3){translation[0], translation[1], translation[2]}, fraction);
        pyr_penalty_place(model, self->first + i, &pose);
    }
    if (self->length > 2 * self->bodies)
        model->lid = self->start_lid + fraction * self->direction[2 * self->bodies][2];
    model->work += self->bodies * SLOT_WORK;
}

/* Takes in the step just made, and the slope at its end. */
static void remember(pyr_lbfgs *self, double fraction)
{
    if (self->remembered == MEMORY) {
        self->oldest = (self->oldest + 1) % MEMORY;
        self->remembered--;
    }
    int k = (self->oldest + self->remembered) % MEMORY;
    for (size_t i = 0; i < self->length; i++) {
        self->steps[k][i] = self->direction[i] * (float)fraction;
        self->changes[k][i] = -self->slope[i];
    }
    read_loads(self);
    add_scaled(self->changes[k], self->slope, 1, self->length);
    self->curvature[k] = dot(self->steps[k], self->changes[k], self->length);
    double flat = MIN_CURVATURE * fraction * fabs(dot(self->direction, self->slope, self->length));
    self->remembered += self->curvature[k] > pyr_max(flat, 1e-20);
}

static double longest_share(const pyr_lbfgs *self)
{
    double most = 0, limit = LONGEST_STEP * self->model->problem->proxies->grain;
    for (size_t i = 0; i < self->length; i++)
        most = pyr_max(most, total(self->direction[i] * self->direction[i]));
    return most > limit * limit ? limit / sqrt(most) : 1;
}

/* One step downhill, which uses up some of `steps`. False, with nothing moved, if it finds none. */
static bool descend(pyr_lbfgs *self, uint32_t body, int *steps, double *loss)
{
    pyr_penalty_model *model = self->model;
    aim(self);
    if (!(dot(self->direction, self->slope, self->length) < 0))
        return false;
    memcpy(self->start, model->poses + self->first, self->bodies * sizeof *self->start);
    self->start_lid = model->lid;
    double longest = longest_share(self), fraction = longest;
    while (fraction > MIN_SHARE * longest && *steps > 0) {
        --*steps;
        advance(self, fraction);
        double after = pyr_penalty_evaluate(model, body, *loss);
        if (after < *loss) {
            *loss = after;
            remember(self, fraction);
            return true;
        }
        fraction *= BACKTRACK;
    }
    advance(self, 0);
    return false;
}

double pyr_lbfgs_minimise(pyr_lbfgs *lbfgs, pyr_penalty_model *model, uint32_t body, int steps,
                          double stall)
{
    bool all = body == PYR_ALL_BODIES, current = true;
    lbfgs->model = model;
    lbfgs->first = all ? 0 : body;
    lbfgs->bodies = all ? model->problem->count : 1;
    lbfgs->length = 2 * (lbfgs->bodies + (all && model->pressure > 0));
    lbfgs->remembered = 0;
    double loss = pyr_penalty_evaluate(model, body, INFINITY), past[STALL_STEPS];
    read_loads(lbfgs);
    for (int made = 0; steps > 0 && loss > 0; made++) {
        double *before = &past[made % STALL_STEPS];
        double overlap = all ? loss - model->pressure * model->lid : loss;
        if (made >= STALL_STEPS && *before - loss < stall * overlap)
            break;
        *before = loss;
        current = descend(lbfgs, body, &steps, &loss);
        if (!current && lbfgs->remembered == 0)
            break;
        if (!current)
            lbfgs->remembered = 0;
    }
    return all && !current ? pyr_penalty_evaluate(model, body, INFINITY) : loss;
}
