#include "libcore/print/piece_orientation.h"

#include "libcore/print/overhangs.h"

#define SAME_BASE_COSINE 0.99999
/* Of directions nearer to each other than this, only the best gets a view. */
#define NEIGHBOUR_COSINE 0.94
/* Of about 10 degrees: a base this near to a flat face is that face or nothing. */
#define LEANING_COSINE 0.985
/* The layers of a plate are shared, so one of several parts pays this fraction of its height. */
#define SHARED_HEIGHT 0.5
#define MAX_CANDIDATES 320
#define MAX_VIEWS 32
/* A quick cost overrates support, but seldom by more than this factor. */
#define QUICK_COST_ERROR 4
/* Getting rid of an overhang takes two caps of about its area, so its roof is hard to save. */
#define STUBBORN_ROOFS 0.6
/* A flat thing lies flat unless support would then add more than this fraction. */
#define FLAT_SUPPORT 0.15
#define HULL_FLATS 32
#define TILT_STEPS 24
#define BOX_YAWS 8
/* A piece that does not fit makes two parts, or nearly: the cut may save something else. */
#define MIN_TILES 1.8
/* A solid that stays whole is not made heavier than the first fraction for a better bed contact,
 * and stays the way it was modelled unless another way saves the second. */
#define CONTACT_FRACTION 0.02
#define UPRIGHT_FRACTION 0.01

static const struct {
    int directions, views;
} budgets[] = {
    [PYR_ORIENT_QUICK] = {0, 2}, [PYR_ORIENT_SAMPLED] = {40, 3}, [PYR_ORIENT_REFINED] = {200, 10}};

typedef struct {
    const pyr_piece *piece;
    const pyr_costs *costs;
    pyr_view view;
    pyr_vec3 bases[MAX_CANDIDATES];
    size_t faces;        /* the first bases are those of flat faces */
    size_t count, exact; /* the first `exact` are flats and hints, the rest mere samples */
    pyr_oriented_cost best;
    bool failed;
} chooser;

void pyr_bases_add(pyr_bases *bases, pyr_vec3 base)
{
    for (size_t i = 0; i < bases->count; i++)
        if (pyr_dot(bases->items[i], base) > SAME_BASE_COSINE)
            return;
    if (bases->count < PYR_MAX_BASES)
        bases->items[bases->count++] = base;
}

/* A part that leans a little off a flat face seems to save a skin, and prints on one edge. */
static bool leans_off_face(const chooser *c, pyr_vec3 base)
{
    for (size_t i = 0; i < c->faces; i++)
        if (pyr_dot(c->bases[i], base) > LEANING_COSINE)
            return true;
    return false;
}

static void add_candidate(chooser *c, pyr_vec3 base)
{
    for (size_t i = 0; i < c->count; i++)
        if (pyr_dot(c->bases[i], base) > SAME_BASE_COSINE)
            return;
    if (c->count < MAX_CANDIDATES && !leans_off_face(c, base))
        c->bases[c->count++] = base;
}

static void add_hull_flats(chooser *c)
{
    pyr_mesh hull = {0};
    pyr_vec3 flats[HULL_FLATS];
    size_t count = 0;
    pyr_error cause;
    /* A sheet that is too thin for a hull has the other candidates still. */
    if (!pyr_hull(&c->piece->mesh.vertices, &hull, &cause) ||
        !pyr_mesh_flats(&hull, flats, HULL_FLATS, &count, &cause))
        c->failed |= pyr_error_is_no_memory(&cause);
    for (size_t i = 0; i < count; i++)
        add_candidate(c, flats[i]);
    pyr_mesh_destroy(&hull);
}

static void list_candidates(chooser *c, const pyr_bases *hints, pyr_orient_effort effort)
{
    if (!pyr_tilts_freely(c->costs->settings)) {
        c->exact = c->count = pyr_axis_bases(c->costs->settings, c->bases);
        return;
    }
    for (size_t i = 0; i < c->piece->caps.count; i++)
        add_candidate(c, c->piece->caps.items[i].plane.normal);
    for (size_t i = 0; i < c->costs->flats.count; i++)
        add_candidate(c, c->costs->flats.normals[i]);
    c->faces = c->count;
    if (!c->piece->caps.count)
        add_candidate(c, (pyr_vec3){0, 0, -1});
    for (size_t i = 0; hints && i < hints->count; i++)
        add_candidate(c, hints->items[i]);
    if (effort == PYR_ORIENT_REFINED || (effort == PYR_ORIENT_SAMPLED && c->costs->needs_hull))
        add_hull_flats(c);
    if (effort != PYR_ORIENT_QUICK && !pyr_piece_always_fits(c->piece, c->costs)) {
        pyr_transform axes = pyr_piece_axes(c->piece);
        for (int i = 0; i < 6; i++)
            add_candidate(c, pyr_scale(axes.row[i / 2], i % 2 ? -1 : 1));
    }
    c->exact = c->count;
    for (int i = 0; i < budgets[effort].directions && c->count < MAX_CANDIDATES; i++)
        if (!leans_off_face(c, pyr_sphere_direction(i, budgets[effort].directions)))
            c->bases[c->count++] = pyr_sphere_direction(i, budgets[effort].directions);
}

static double width_along(const pyr_piece *piece, pyr_vec3 direction)
{
    pyr_vec2 span = pyr_piece_span(piece, direction);
    return span.y - span.x;
}

/* The size of the piece in a frame that is rotated by some of BOX_YAWS steps to a quarter turn. */
static pyr_vec3 size_in(const pyr_piece *piece, pyr_transform frame, int yaw)
{
    frame = pyr_transform_then(
        frame, pyr_rotation_about((pyr_vec3){0, 0, 1}, yaw * PYR_PI / 2 / BOX_YAWS));
    return (pyr_vec3){width_along(piece, frame.row[0]), width_along(piece, frame.row[1]), 0};
}

/* A few boxes settle most cases; the exact test decides the rest. */
static bool fits(chooser *c, pyr_vec3 base)
{
    const pyr_settings *bed = &c->costs->bed;
    bool stands = true;
    if (c->piece->true_points && c->costs->has_bed)
        c->failed |= !pyr_bed_fit(bed, c->piece->true_points, base, &stands, NULL, NULL);
    if (c->piece->true_points || pyr_piece_always_fits(c->piece, c->costs))
        return stands;
    if (width_along(c->piece, base) > bed->bed.z * 1.0001)
        return false;
    pyr_transform frame = pyr_rotation_upright(base);
    double longer = pyr_max(bed->bed.x, bed->bed.y), shorter = pyr_min(bed->bed.x, bed->bed.y);
    double least = INFINITY;
    for (int yaw = 0; yaw < BOX_YAWS; yaw++) {
        pyr_vec3 size = size_in(c->piece, frame, yaw);
        least = pyr_min(
            least, pyr_max(pyr_max(size.x, size.y) / longer, pyr_min(size.x, size.y) / shorter));
    }
    bool plain = bed->bed_shape == PYR_BED_RECTANGLE && !bed->keep_out_count &&
                 bed->rotate != PYR_ROTATE_QUARTER && bed->rotate != PYR_ROTATE_NONE;
    if (least > 1 + 0.1 * longer / shorter || (plain && least < 0.98))
        return least < 1;
    c->failed |= !pyr_bed_fit(bed, &c->piece->mesh.vertices, base, &stands, NULL, NULL);
    return stands;
}

/* A plug-in is shown the full measures, which only rays give. */
static double outside_cost(chooser *c, const pyr_transform *frame)
{

    pyr_measures measures;
    c->failed |= !pyr_mesh_measure(&c->piece->mesh, frame, &c->costs->prices, c->piece->radius / 32,
                                   &measures, NULL);
    pyr_estimate estimate = pyr_estimate_of(&c->costs->prices, &measures);
    double grams = c->costs->rate_part(c->costs->user, &measures, &estimate);
    return pyr_costs_from_grams(c->costs, isnan(grams) ? 1e12 : pyr_clamp(grams, -1e12, 1e12));
}

static pyr_oriented_cost view_from(chooser *c, pyr_vec3 base)
{
    pyr_view *view = &c->view;
    pyr_transform frame = pyr_rotation_upright(pyr_scale(base, -1));
    if (!pyr_view_price_piece(view, c->piece, c->costs, frame)) {
        c->failed = true;
        return (pyr_oriented_cost){.base = base, .cost = INFINITY};
    }
    double cost = view->body + view->support;
    if (c->costs->rate_part)
        cost = outside_cost(c, &frame);
    else
        cost += c->costs->height_price * view->height * (c->piece->caps.count ? SHARED_HEIGHT : 1);
    double charge =
        pyr_instability_cost(c->costs, view->bed_contact, view->height, c->piece->volume);
    if (!c->piece->caps.count)
        charge = pyr_min(charge, CONTACT_FRACTION * fabs(cost)) -
                 (base.z < -SAME_BASE_COSINE) * UPRIGHT_FRACTION * fabs(cost);
    bool lies_flat =
        !c->costs->rate_part && c->costs->flats_lie && view->support < FLAT_SUPPORT * view->body &&
        pyr_lies_flat(view->contact_area, c->piece->area, view->height, 2 * c->piece->radius);
    return (pyr_oriented_cost){.base = base,
                               .cost = cost + charge,
                               .waste = view->support - STUBBORN_ROOFS * view->roofs +
                                        pyr_max(charge, 0),
                               .lies_flat = lies_flat};
}

static void consider(chooser *c, pyr_oriented_cost orientation)
{
    int flat = c->costs->flats_must_lie ? 4 : 1;
    int rank = 2 * orientation.fits + flat * orientation.lies_flat;
    int best = 2 * c->best.fits + flat * c->best.lies_flat;
    if (rank > best || (rank == best && orientation.cost < c->best.cost))
        c->best = orientation;
}

/* A compass search over the direction. */
static pyr_oriented_cost tilt(chooser *c, pyr_oriented_cost orientation)
{
    double step = 6 * PYR_DEGREE;
    for (int trial = 0, misses = 0; trial < TILT_STEPS; trial++) {
        pyr_transform frame = pyr_rotation_upright(orientation.base);
        pyr_vec3 base =
            pyr_unit(pyr_step(orientation.base, frame.row[trial % 2], trial & 2 ? -step : step));
        pyr_oriented_cost tilted = {.cost = INFINITY};
        if (!leans_off_face(c, base))
            tilted = view_from(c, base);
        if (tilted.cost < orientation.cost &&
            (!orientation.fits || (tilted.fits = fits(c, base)))) {
            orientation = tilted;
            misses = 0;
        } else if (++misses % 4 == 0) {
            step /= 2;
        }
    }
    return orientation;
}

static double count_tiles(const pyr_piece *piece, const pyr_costs *costs)
{
    chooser c = {.piece = piece, .costs = costs};
    list_candidates(&c, &(pyr_bases){{piece->orientation.base}, 1}, PYR_ORIENT_SAMPLED);
    double least = INFINITY;
    for (size_t i = 0; i < c.exact; i++) {
        pyr_transform frame = pyr_rotation_upright(c.bases[i]);
        double height = width_along(piece, c.bases[i]);
        for (int yaw = 0; yaw < BOX_YAWS; yaw++) {
            pyr_vec3 size = size_in(piece, frame, yaw);
            least = pyr_min(least, pyr_tiles_of(&costs->bed, (pyr_vec3){size.x, size.y, height}));
        }
    }
    return pyr_max(least, MIN_TILES);
}

static bool has_neighbour(const pyr_oriented_cost *seen, size_t count, pyr_vec3 base, bool fitting)
{
    for (size_t i = 0; i < count; i++)
        if (seen[i].fits >= fitting && pyr_dot(seen[i].base, base) > NEIGHBOUR_COSINE)
            return true;
    return false;
}

/* Takes views in the order of their quick cost: the first few, and then only those that fit the
 * bed. */
static size_t take_views(chooser *c, int wanted, pyr_oriented_cost *seen)
{
    pyr_ranked order[MAX_CANDIDATES];
    for (uint32_t i = 0; i < c->count; i++)
        order[i] = (pyr_ranked){pyr_view_quick_cost(c->piece, c->costs, c->bases[i]), i};
    pyr_rank(order, c->count);
    size_t count = 0;
    int fitting = 0;
    for (size_t i = 0; i < c->count; i++) {
        pyr_vec3 base = c->bases[order[i].index];
        bool is_exact = order[i].index < c->exact;
        bool is_upright = !c->piece->caps.count && base.z < -SAME_BASE_COSINE;
        /* A quick cost says nothing of what a plug-in will make of a base. */
        bool is_thin =
            order[i].index < c->faces && width_along(c->piece, base) < c->piece->radius / 2;
        bool is_due = is_upright || is_thin || (is_exact && c->costs->rate_part);
        bool is_hopeless = c->best.fits && order[i].key > order[0].key +
                                                              QUICK_COST_ERROR * c->best.waste +
                                                              c->costs->flaw_cost * (wanted - 1);
        bool is_needless = fitting >= wanted || is_hopeless ||
                           (!is_exact && has_neighbour(seen, count, base, count >= (size_t)wanted));
        if (count == MAX_VIEWS || (is_needless && !is_due))
            continue;
        bool stands = fits(c, base);
        if (!stands && !is_thin && count >= (size_t)wanted)
            continue;
        seen[count] = view_from(c, base);
        seen[count].fits = stands;
        consider(c, seen[count++]);
        fitting += stands;
    }
    return count;
}

bool pyr_piece_orient(pyr_piece *piece, const pyr_costs *costs, const pyr_bases *hints,
                      pyr_orient_effort effort, pyr_bases *good)
{
    chooser c = {.piece = piece, .costs = costs, .best = {.base = {0, 0, -1}, .cost = INFINITY}};
    pyr_oriented_cost seen[MAX_VIEWS];
    pyr_ranked order[MAX_VIEWS];
    list_candidates(&c, hints, effort);
    size_t count = take_views(&c, budgets[effort].views, seen);
    for (uint32_t i = 0; i < count; i++)
        order[i] = (pyr_ranked){seen[i].cost, i};
    pyr_rank(order, count);
    for (size_t i = 0;
         effort == PYR_ORIENT_REFINED && pyr_tilts_freely(costs->settings) && i < count && i < 3;
         i++)
        consider(&c, tilt(&c, seen[order[i].index]));

    piece->orientation = c.best;
    piece->tiles = c.best.fits ? 1 : count_tiles(piece, costs);
    if (good) {
        *good = (pyr_bases){{c.best.base}, 1};
        for (size_t i = 0; i < piece->caps.count; i++)
            pyr_bases_add(good, piece->caps.items[i].plane.normal);
        for (size_t i = 0; i < count; i++)
            pyr_bases_add(good, seen[order[i].index].base);
    }
    pyr_view_destroy(&c.view);
    return !c.failed;
}
