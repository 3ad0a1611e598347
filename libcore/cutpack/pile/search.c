/* Many lines start from different decompositions. Each changes its pile at random, keeps what
 * presses lower, and lets its cuts drift with the pressure. After each round the worse lines are
 * dropped, and the parts of the others get harder and finer. */
#include "libcore/cutpack/pile/search.h"

#include "libcore/cutpack/pile/grow.h"
#include "libcore/cutpack/pile/insert.h"
#include "libcore/cutpack/pile/moves.h"

#define PART_PRICE 0.005
#define EXCESS_PRICE 0.5 /* for a part beyond the most, which only the bed can justify */
#define STEPS 30
#define LEEWAY 0.01    /* a change that costs up to this share more is kept */
#define SETBACK 0.03   /* a line this far behind its best goes back to it */
#define LOWEST_AIM 0.8 /* of the guessed height, for a first decomposition */
#define HIGHEST_AIM 1.4
#define USUAL_SWELL 1.4  /* the room that a part takes in a good pile, over its volume, */
#define USUAL_AIR 0.4    /* and the spacings of air on its surface, beyond the clearance */
#define LOWEST_GUESS 4.0 /* pitches */
#define TANGLED 1.1      /* a score this many times the height shows parts that cross */
#define EASING 0.6       /* the share of that excess by which the lid is lifted */
#define FILLINGS 3       /* tries at a first pile without such parts */
#define FIRST_LINES 24

typedef struct {
    int lines, drifts;
    int changes; /* before each drift */
    int detail;
    double softness;
} heat;

static const heat HEATS[] = {{14, 3, 5, PYR_COARSE, 0.6},  {7, 4, 10, PYR_COARSE, 0.4},
                             {4, 6, 14, PYR_COARSE, 0.25}, {4, 3, 6, PYR_MEDIUM, 0.25},
                             {2, 5, 12, PYR_MEDIUM, 0.15}, {2, 3, 3, PYR_FINE, 0.12},
                             {1, 3, 0, PYR_FINE, 0.06}};

/* The factors on the lines and on the drifts of each heat. */
static const pyr_vec2 EFFORTS[] = {[PYR_EFFORT_QUICK] = {0.25, 0.45},
                                   [PYR_EFFORT_NORMAL] = {1, 1},
                                   [PYR_EFFORT_THOROUGH] = {3, 2.5}};

typedef struct {
    pyr_layout_context context;
    double aim; /* the height that its first cuts are for */
    int detail;
    pyr_layout now, best, trial;
} line;

typedef struct {
    const pyr_detail_level *details;
    const pyr_runtime *runtime;
    pyr_layout whole;
    double guess;   /* at the height */
    size_t started; /* lines */
    heat round;
    line *lines;
    pyr_ranked *order;
} race;

double pyr_part_price(const pyr_decomp_options *options, double height)
{
    const pyr_settings *settings = options->settings;
    double grams = settings->bed.x * settings->bed.y * height * settings->density / 1000;
    return options->part_cost < 0 ? PART_PRICE : options->part_cost / grams;
}

/* What a layout's parts add to its cost, in mm. */
static double surcharge(const race *self, const pyr_layout_context *context,
                        const pyr_layout *layout)
{
    double fraction =
        pyr_part_price(context->options, self->guess) * pyr_layout_parts(layout, PYR_NONE);
    for (uint32_t solid = 0; solid < context->solids->count; solid++)
        fraction +=
            EXCESS_PRICE *
            pyr_max(pyr_layout_parts(layout, solid) - pyr_context_max_parts(context, solid), 0);
    return fraction * self->guess;
}

static double cost_of(const race *self, const pyr_layout_context *context, const pyr_layout *layout)
{
    return layout->count ? layout->score + surcharge(self, context, layout) : INFINITY;
}

static bool squeeze(const race *self, pyr_layout_context *context, pyr_layout *layout,
                    double target)
{
    return pyr_layout_compact(context, layout,
                              (pyr_solver_options){self->round.softness, STEPS, true, target});
}

/* Thin parts that have been pushed through each other do not lift the lid, but show in the score.
 * This lifts it, so that there is room to put them. False if there is no need. */
static bool ease_lid(pyr_layout *layout)
{
    double stuck = layout->score - TANGLED * layout->height;
    layout->height += EASING * pyr_max(stuck, 0);
    return stuck > 0;
}

static void try_change(const race *self, line *runner)
{
    pyr_layout_context *context = &runner->context;
    double limit = cost_of(self, context, &runner->now) *
                   (1 + pyr_random_between(&context->random, 0, LEEWAY));
    pyr_layout_copy(&runner->trial, &runner->now);
    ease_lid(&runner->trial);
    if (!pyr_layout_change(context, &runner->trial))
        return;
    double target = limit - surcharge(self, context, &runner->trial);
    if (squeeze(self, context, &runner->trial, target) && runner->trial.score < target)
        pyr_layout_copy(&runner->now, &runner->trial);
}

/* Brings the line's best to the round's draft and softness. */
static bool join_round(const race *self, line *runner)
{
    pyr_layout_context *context = &runner->context;
    if (runner->best.count == 0 || pyr_should_stop(self->runtime))
        return false;
    if (runner->detail != self->round.detail) {
        const pyr_detail_level *detail = &self->details[self->round.detail];
        runner->detail = self->round.detail;
        context->resolution = detail->resolution;
        if (!pyr_layout_refine(context, &runner->best, &detail->meshes)) {
            pyr_layout_clear(&runner->best);
            return false;
        }
    }
    return squeeze(self, context, &runner->best, INFINITY);
}

static void run_line(void *user, size_t index, int worker)
{
    (void)worker;
    const race *self = user;
    line *runner = &self->lines[self->order[index].index];
    pyr_layout_context *context = &runner->context;
    if (!join_round(self, runner))
        return;
    pyr_layout_copy(&runner->now, &runner->best);
    for (int drift = 0; drift < self->round.drifts && !pyr_should_stop(self->runtime); drift++) {
        for (int change = 0; change < self->round.changes && !context->failed; change++)
            try_change(self, runner);
        if (!pyr_layout_follow_drift(context, &runner->now, &runner->trial) ||
            !squeeze(self, context, &runner->now, INFINITY))
            break;
        double cost = cost_of(self, context, &runner->now),
               best = cost_of(self, context, &runner->best);
        if (cost < best) {
            pyr_layout_copy(&runner->best, &runner->now);
        } else if (cost > best * (1 + SETBACK)) {
            pyr_layout_restrain(context, &runner->best);
            pyr_layout_copy(&runner->now, &runner->best);
        }
    }
    pyr_layout_clear(&runner->now);
    pyr_layout_clear(&runner->trial);
}

/* The first line makes only the cuts that the bed forces. The others aim at various heights, and
 * where parts may not pay, at various numbers of them. */
static void start_line(void *user, size_t index, int worker)
{
    (void)worker;
    const race *self = user;
    index += self->started;
    line *runner = &self->lines[index];
    pyr_layout_context *context = &runner->context;
    pyr_layout *layout = &runner->best;
    const pyr_settings *settings = context->options->settings;
    if (index > 1 && pyr_should_stop(self->runtime))
        return;
    pyr_layout_copy(layout, &self->whole);
    int parts =
        (int)pyr_min(context->options->max_parts + 1.5 * (layout->count - 1), PYR_MAX_LEAVES);
    if (layout->count > 1 || context->options->part_cost > 0)
        parts -=
            (int)pyr_random_below(&context->random, (uint32_t)pyr_max(parts - layout->count, 1));
    pyr_piece_target target =
        pyr_piece_target_for(context, index ? runner->aim : INFINITY,
                             settings->bed.x * settings->bed.y * self->guess / parts);
    bool ok = pyr_layout_grow(context, layout, &target, index ? parts : 0) &&
              pyr_layout_parts(layout, PYR_NONE) <= PYR_MAX_LEAVES;
    layout->height = self->guess;
    for (const pyr_layout_node *node = layout->nodes; node < layout->nodes + layout->count; node++)
        if (pyr_node_is_leaf(node) &&
            node->piece->size.y > pyr_min(settings->bed.x, settings->bed.y))
            layout->height = pyr_max(layout->height, node->piece->size.y);
    for (int attempt = 0; ok && attempt < FILLINGS && (attempt == 0 || ease_lid(layout));
         attempt++) {
        for (int i = 0; i < layout->count; i++)
            layout->nodes[i].placed = false;
        ok = pyr_layout_insert(context, layout, false) && squeeze(self, context, layout, INFINITY);
    }
    if (!ok)
        pyr_layout_clear(layout);
}

static double guess_height(const pyr_layout_context *context, const pyr_meshes *meshes)
{
    double room = 0, air = context->resolution.clearance + USUAL_AIR * context->resolution.spacing;
    for (const pyr_mesh *mesh = meshes->items; mesh < meshes->items + meshes->count; mesh++)
        room += USUAL_SWELL * pyr_mesh_volume(mesh) + air * pyr_mesh_area(mesh);
    return pyr_max(room / pyr_bed_area(context->options->settings),
                   LOWEST_GUESS * context->resolution.pitch);
}

/* Orders the lines that ran. One that has failed to refine goes behind those dropped before. */
static bool rank_lines(race *self, pyr_layout_context *context, int count, int all)
{
    for (int i = 0; i < count; i++) {
        const line *runner = &self->lines[self->order[i].index];
        self->order[i].key = cost_of(self, context, &runner->best);
        if (runner->context.failed && !context->failed) {
            context->failed = true;
            context->error = runner->context.error;
        }
    }
    pyr_rank(self->order, (size_t)count);
    for (int i = 0, kept = 0; i < all; i++)
        if (self->order[i].key < INFINITY) {
            pyr_ranked sound = self->order[i];
            self->order[i] = self->order[kept];
            self->order[kept++] = sound;
        }
    return !context->failed;
}

/* The first half of the lines try each taste. The others take after the best of those. */
static void start_lines(race *self, pyr_layout_context *context, int all)
{
    int scouts = all / 2 + 1;
    for (int i = 0; i < scouts; i++) {
        self->lines[i].context.style =
            (pyr_piece_style)((i + PYR_PIECE_STYLES - 1) % PYR_PIECE_STYLES);
        self->lines[i].aim =
            self->guess * pyr_random_between(&context->random, LOWEST_AIM, HIGHEST_AIM);
    }
    pyr_parallel_for(self->runtime, (size_t)scouts, start_line, self);
    rank_lines(self, context, scouts, scouts);
    for (int i = scouts; i < all; i++) {
        const line *model = &self->lines[self->order[i % (scouts / 4 + 1)].index];
        self->lines[i].context.style = model->context.style;
        self->lines[i].aim = model->aim * pyr_random_between(&context->random, 0.9, 1.1);
    }
    self->started = (size_t)scouts;
    pyr_parallel_for(self->runtime, (size_t)(all - scouts), start_line, self);
}

static void run_race(race *self, pyr_layout_context *context, int all)
{
    pyr_vec2 effort = EFFORTS[context->options->effort];
    size_t heats = PYR_COUNT_OF(HEATS);
    self->round = HEATS[0];
    self->round.lines = all;
    start_lines(self, context, all);
    for (size_t h = 0; rank_lines(self, context, self->round.lines, all) && h < heats; h++) {
        pyr_progress(self->runtime, "cutting for the pile", (double)(h + 1) / (double)(heats + 1));
        if (pyr_should_stop(self->runtime))
            break;
        self->round = HEATS[h];
        self->round.lines = (int)ceil(HEATS[h].lines * effort.x);
        self->round.drifts = (int)ceil(HEATS[h].drifts * effort.y);
        pyr_parallel_for(self->runtime, (size_t)self->round.lines, run_line, self);
    }
}

bool pyr_search_layouts(pyr_layout_context *context,
                        const pyr_detail_level details[PYR_DETAIL_LEVELS],
                        const pyr_runtime *runtime, pyr_layout finalists[PYR_FINALISTS])
{
    const pyr_meshes *coarse = &details[PYR_COARSE].meshes;
    int count = (int)ceil(FIRST_LINES * EFFORTS[context->options->effort].x);
    pyr_scratch scratch = {0};
    context->resolution = details[PYR_COARSE].resolution;
    race self = {.details = details,
                 .runtime = runtime,
                 .guess = guess_height(context, coarse),
                 .lines = PYR_TAKE(&scratch, (size_t)count, line),
                 .order = PYR_TAKE(&scratch, (size_t)count, pyr_ranked)};
    bool ok = pyr_context_check(context, !scratch.failed || pyr_no_memory(&context->error));
    for (uint32_t i = 0; ok && i < coarse->count; i++)
        ok = pyr_layout_add(context, &self.whole, &coarse->items[i], i);
    for (int i = 0; ok && i < count; i++) {
        self.lines[i].context = *context;
        self.lines[i].context.random.state = pyr_random_next(&context->random);
        self.order[i].index = (uint32_t)i;
    }
    if (ok)
        run_race(&self, context, count);
    for (int i = 0; ok && i < count; i++) {
        line *runner = &self.lines[self.order[i].index];
        if (i < PYR_FINALISTS)
            pyr_layout_copy(&finalists[i], &runner->best);
        pyr_layout_clear(&runner->best);
    }
    pyr_layout_clear(&self.whole);
    pyr_scratch_release(&scratch);
    return !context->failed;
}
