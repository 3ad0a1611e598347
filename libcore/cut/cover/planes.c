/* The samples are labelled with their parts, and a tree of cuts is grown to tell the labels apart,
 * as a decision tree is (Breiman et al. 1984). The planes on offer are the parts' bases, and those
 * fitted to the boundaries between them. */
#include "libcore/cut/cover/planes.h"

#include <string.h>

#include "libcore/base/union_find.h"
#include "libcore/mesh/topology.h"
#include "libcore/print/orientation.h"

#define MAX_LUMPS 32
#define MAX_PLANES 128
#define BASE_BONUS 1.3  /* a base is preferred, since it leaves its part a flat to stand on */
#define SHARED_MOST 0.4 /* of the lesser side, may belong to parts that the plane divides */
#define WOBBLE 0.3      /* mm³ of air for each mm³ of a part with no footing */
#define FEWEST_LINKS 3  /* across a boundary that gets a plane */

/* Samples on one side of a plane that hang together. */
typedef struct {
    double size, of_part[PYR_COVER_PARTS];
} lump;

typedef struct {
    pyr_layout_context *context;
    const pyr_samples *samples;
    const pyr_cover *cover;
    pyr_layout *layout;
    uint8_t *part_of, *leaf_of, *lump_of; /* for each sample */
    uint32_t *sets;
    pyr_plane planes[MAX_PLANES]; /* the bases first */
    int plane_count;
    lump lumps[MAX_LUMPS];
    uint32_t joined[MAX_LUMPS]; /* the sets of lumps that the cut leaves together */
    double gains[PYR_LAYOUT_NODES][MAX_PLANES], air[PYR_LAYOUT_NODES];
} carving;

bool pyr_cover_orient(pyr_layout_context *context, const pyr_candidates *candidates,
                      const pyr_cover *cover, const pyr_mesh *mesh, pyr_vec3 *base, double *air)
{
    pyr_vec3 downs[PYR_COVER_PARTS + 1] = {{0, 0, -1}};
    for (int p = 0; p < cover->count; p++)
        downs[p + 1] = pyr_scale(
            pyr_samples_base(candidates->samples, candidates->all.items[cover->parts[p]].base)
                .normal,
            -1);
    pyr_base_rules rules = {.settings = context->options->settings,
                            .weights.of[PYR_ALL_AIR] = 1,
                            .instability = WOBBLE,
                            .also = downs,
                            .also_count = (size_t)cover->count + 1};
    return pyr_context_check(context, pyr_best_base(mesh, &rules, base, air, &context->error));
}

static void label_samples(carving *self, const pyr_candidates *candidates)
{
    for (int p = 0; p < self->cover->count; p++) {
        const pyr_candidate *part = &candidates->all.items[self->cover->parts[p]];
        self->planes[self->plane_count++] = pyr_samples_base(self->samples, part->base);
        for (size_t s = 0; s < self->samples->points.count; s++)
            if (part->blocks >> candidates->blocks->of_sample[s] & 1)
                self->part_of[s] = (uint8_t)p;
    }
}

/* The links across a boundary add up to its mean normal. */
static void fit_boundaries(carving *self)
{
    struct {
        pyr_vec3 across, middle;
        double links;
    } sums[PYR_COVER_PARTS][PYR_COVER_PARTS] = {0};
    const pyr_vec3 *points = self->samples->points.items;
    for (size_t l = 0; l < self->samples->links.count; l++) {
        pyr_edge link = self->samples->links.items[l];
        if (self->part_of[link.from] > self->part_of[link.to])
            link = (pyr_edge){link.to, link.from};
        int a = self->part_of[link.from], b = self->part_of[link.to];
        sums[a][b].across = pyr_add(sums[a][b].across, pyr_sub(points[link.to], points[link.from]));
        sums[a][b].middle =
            pyr_add(sums[a][b].middle, pyr_lerp(points[link.from], points[link.to], 0.5));
        sums[a][b].links++;
    }
    for (int a = 0; a < self->cover->count; a++)
        for (int b = a + 1; b < self->cover->count && self->plane_count < MAX_PLANES; b++) {
            pyr_vec3 normal = pyr_unit(sums[a][b].across);
            if (sums[a][b].links >= FEWEST_LINKS && pyr_length(normal) > 0)
                self->planes[self->plane_count++] =
                    (pyr_plane){normal, pyr_dot(normal, sums[a][b].middle) / sums[a][b].links};
        }
}

static bool is_within(const carving *self, int leaf, pyr_edge link)
{
    return self->leaf_of[link.from] == leaf && self->leaf_of[link.to] == leaf;
}

/* Lump 0 takes the samples that make too small a lump to count. Yields the number of lumps. */
static int find_lumps(carving *self, int leaf, pyr_plane plane)
{
    const pyr_samples *samples = self->samples;
    uint32_t count = (uint32_t)samples->points.count, *sizes = self->sets + count;
    pyr_sets_reset(self->sets, count);
    memset(sizes, 0, count * sizeof *sizes);
    for (size_t l = 0; l < samples->links.count; l++) {
        pyr_edge link = samples->links.items[l];
        if (is_within(self, leaf, link) &&
            (pyr_plane_height(plane, samples->points.items[link.from]) > 0) ==
                (pyr_plane_height(plane, samples->points.items[link.to]) > 0))
            pyr_sets_join(self->sets, link.from, link.to);
    }
    for (uint32_t s = 0; s < count; s++)
        sizes[pyr_sets_find(self->sets, s)] += self->leaf_of[s] == leaf;
    int lumps = 1;
    memset(self->lumps, 0, sizeof self->lumps);
    for (uint32_t s = 0; s < count; s++) {
        bool counts =
            sizes[s] * pow(samples->pitch, 3) > self->context->sliver && lumps < MAX_LUMPS;
        uint32_t first = pyr_sets_find(self->sets, s);
        self->lump_of[s] = first < s ? self->lump_of[first] : counts ? (uint8_t)lumps++ : 0;
        self->lumps[self->lump_of[s]].size++;
        self->lumps[self->lump_of[s]].of_part[self->part_of[s]]++;
    }
    return lumps;
}

static double shared_between(const lump *a, const lump *b)
{
    double shared = 0;
    for (int p = 0; p < PYR_COVER_PARTS; p++)
        shared += pyr_min(a->of_part[p], b->of_part[p]);
    return shared;
}

/* Gini's measure: it is the size where all is of one part. */
static double purity(const lump *body)
{
    double squares = 0;
    for (int p = 0; p < PYR_COVER_PARTS; p++)
        squares += body->of_part[p] * body->of_part[p];
    return body->size > 0 ? squares / body->size : 0;
}

static void absorb(lump *into, const lump *other)
{
    into->size += other->size;
    for (int p = 0; p < PYR_COVER_PARTS; p++)
        into->of_part[p] += other->of_part[p];
}

/* Lumps that are much of the same parts stay together. Yields the purity gained for each piece. */
static double rate_plane(carving *self, int leaf, pyr_plane plane)
{
    int count = find_lumps(self, leaf, plane), pieces = 0;
    pyr_sets_reset(self->joined, MAX_LUMPS);
    for (size_t l = 0; l < self->samples->links.count; l++) {
        pyr_edge link = self->samples->links.items[l];
        uint32_t a = self->lump_of[link.from], b = self->lump_of[link.to];
        if (a != b && a > 0 && b > 0 &&
            shared_between(&self->lumps[a], &self->lumps[b]) >
                SHARED_MOST * pyr_min(self->lumps[a].size, self->lumps[b].size))
            pyr_sets_join(self->joined, a, b);
    }
    lump whole = {0};
    double gain = 0;
    for (int i = count - 1; i > 0; i--) {
        uint32_t first = pyr_sets_find(self->joined, (uint32_t)i);
        if (first < (uint32_t)i) {
            absorb(&self->lumps[first], &self->lumps[i]);
            continue;
        }
        gain += purity(&self->lumps[i]) - shared_between(&whole, &self->lumps[i]);
        absorb(&whole, &self->lumps[i]);
        pieces++;
    }
    return pieces > 1 ? (gain - purity(&whole)) / (pieces - 1) : 0;
}

/* Spreads the seeds over where the plane, which has just been rated, is to cut. */
static pyr_layout_cut seeded_cut(carving *self, pyr_plane plane)
{
    pyr_layout_cut cut = {.plane = plane};
    const pyr_vec3 *points = self->samples->points.items;
    for (; cut.seed_count < PYR_LAYOUT_SEEDS; cut.seed_count++) {
        double farthest = 0;
        for (size_t l = 0; l < self->samples->links.count; l++) {
            pyr_edge link = self->samples->links.items[l];
            uint32_t a = self->lump_of[link.from], b = self->lump_of[link.to];
            if (a == b || a == 0 || b == 0 ||
                pyr_sets_find(self->joined, a) == pyr_sets_find(self->joined, b))
                continue;
            pyr_vec3 point = pyr_lerp(points[link.from], points[link.to], 0.5);
            double apart = INFINITY;
            for (size_t s = 0; s < cut.seed_count; s++)
                apart = pyr_min(apart, pyr_distance(point, cut.seeds[s]));
            if (apart > farthest) {
                farthest = apart;
                cut.seeds[cut.seed_count] = point;
            }
        }
        if (farthest == 0)
            break;
    }
    return cut;
}

/* Each lump goes to the new leaf that holds its sample farthest from the plane. */
static void share_samples(carving *self, int leaf, int first_child, pyr_plane plane)
{
    const pyr_points *points = &self->samples->points;
    pyr_ranked farthest[MAX_LUMPS] = {0};
    uint8_t child_of[MAX_LUMPS];
    for (uint32_t s = 0; s < points->count; s++)
        if (fabs(pyr_plane_height(plane, points->items[s])) > farthest[self->lump_of[s]].key)
            farthest[self->lump_of[s]] =
                (pyr_ranked){fabs(pyr_plane_height(plane, points->items[s])), s};
    for (int i = 0; i < MAX_LUMPS; i++) {
        double nearest = INFINITY;
        child_of[i] = (uint8_t)leaf;
        for (int child = first_child; i > 0 && farthest[i].key > 0 && child < self->layout->count;
             child++) {
            const pyr_layout_piece *piece = self->layout->nodes[child].piece;
            pyr_vec3 point = points->items[farthest[i].index];
            double away = pyr_mesh_winding(&piece->mesh, point) > 0.5 ? 0 : INFINITY;
            for (size_t v = 0; away > 0 && v < piece->mesh.vertices.count; v++)
                away = pyr_min(away, pyr_distance(point, piece->mesh.vertices.items[v]));
            if (away < nearest) {
                nearest = away;
                child_of[i] = (uint8_t)child;
            }
        }
    }
    for (size_t s = 0; s < points->count; s++)
        if (self->leaf_of[s] == leaf)
            self->leaf_of[s] = child_of[self->lump_of[s]];
}

static void appraise_leaf(carving *self, const pyr_candidates *candidates, int leaf)
{
    pyr_vec3 base;
    pyr_cover_orient(self->context, candidates, self->cover, &self->layout->nodes[leaf].piece->mesh,
                     &base, &self->air[leaf]);
    for (int p = 0; p < self->plane_count; p++)
        self->gains[leaf][p] =
            rate_plane(self, leaf, self->planes[p]) * (p < self->cover->count ? BASE_BONUS : 1);
}

/* Tries the best plane of any leaf. False once there is none. */
static bool try_next_cut(carving *self, const pyr_candidates *candidates)
{
    pyr_layout *layout = self->layout;
    int leaf = 0, plane = 0, first_child = layout->count;
    int most = self->context->options->max_parts - pyr_layout_parts(layout, PYR_NONE) + 1;
    for (int i = 0; i < layout->count; i++)
        for (int p = 0; p < self->plane_count; p++)
            if (self->gains[i][p] > self->gains[leaf][plane]) {
                leaf = i;
                plane = p;
            }
    if (most < 2 || self->gains[leaf][plane] * pow(self->samples->pitch, 3) < self->context->sliver)
        return false;
    self->gains[leaf][plane] = 0;
    rate_plane(self, leaf, self->planes[plane]);
    pyr_layout_cut cut = seeded_cut(self, self->planes[plane]), unseeded = {.plane = cut.plane};
    if (pyr_layout_split(self->context, layout, leaf, &cut, most) ||
        pyr_layout_split(self->context, layout, leaf, &unseeded, most)) {
        share_samples(self, leaf, first_child, cut.plane);
        memset(self->gains[leaf], 0, sizeof self->gains[leaf]);
        for (int child = first_child; child < layout->count; child++)
            appraise_leaf(self, candidates, child);
    }
    return !self->context->failed;
}

/* Undoes, from the leaves up, the cuts that do not pay, and sets the score. */
static void prune(carving *self, double price)
{
    pyr_layout *layout = self->layout;
    double below[PYR_LAYOUT_NODES] = {0};
    bool undone[PYR_LAYOUT_NODES];
    for (int i = layout->count - 1; i >= 0; i--) {
        undone[i] = pyr_node_is_leaf(&layout->nodes[i]) || self->air[i] + price <= below[i];
        layout->score = undone[i] ? self->air[i] + price : below[i];
        if (i > 0)
            below[layout->nodes[i].parent] += layout->score;
    }
    for (int i = 1; i < layout->count; i++)
        undone[i] |= undone[layout->nodes[i].parent];
    for (int i = layout->count - 1; i >= 0; i--)
        if (undone[i] && pyr_layout_can_merge(layout, i))
            pyr_layout_merge(layout, i);
}

bool pyr_cover_cut(pyr_layout_context *context, const pyr_candidates *candidates,
                   const pyr_cover *cover, double price, pyr_layout *layout)
{
    pyr_scratch scratch = {0};
    size_t count = candidates->samples->points.count;
    carving *self = PYR_TAKE(&scratch, 1, carving);
    uint8_t *labels = PYR_TAKE(&scratch, 3 * count, uint8_t);
    uint32_t *sets = PYR_TAKE(&scratch, 2 * count, uint32_t);
    if (pyr_context_check(context, !scratch.failed || pyr_no_memory(&context->error))) {
        *self = (carving){.context = context,
                          .samples = candidates->samples,
                          .cover = cover,
                          .layout = layout,
                          .part_of = labels,
                          .leaf_of = labels + count,
                          .lump_of = labels + 2 * count,
                          .sets = sets};
        label_samples(self, candidates);
        fit_boundaries(self);
        appraise_leaf(self, candidates, 0);
        while (try_next_cut(self, candidates))
            continue;
        prune(self, price);
    }
    pyr_scratch_release(&scratch);
    return !context->failed;
}
