#include "libcore/pack/depthmap/pose_price.h"

#include "libcore/print/build_volume.h"

#define FLATS 24         /* of the hull, that a part with no base is tried on */
#define LAST_RESORTS 600 /* further directions, for a part that fits on none of those */
#define RAYS_ACROSS 56   /* the root of the number of rays that price a view */
#define CLEAR_SHARE 0.03 /* of the grams: a smaller saving may be an error of the estimate */
#define CLEAR_GRAMS 0.1
#define OFF_BASE_GRAMS 0x1p-6 /* the least that leaving the chosen view costs */
#define FIRM_SHARE 0.03       /* of the height squared: the area of a firm footing */
#define CHOICE_WOBBLE 0.3  /* of a part's grams, for no footing at all, when it has room to lie */
#define RIVAL_WOBBLE 0.05  /* the same when it may have none */
#define SQUARER_SHARE 0.97 /* a turn about z must shrink the rectangle to this */

/* Prices are whole multiples of this, so their sum does not depend on the order of the parts. */
static double rounded(double price)
{
    return round(price * 0x1p20) * 0x1p-20;
}

bool pyr_view_price_of(const pyr_mesh *mesh, const pyr_transform *rotation,
                       const pyr_prices *prices, pyr_view_price *price, double *instability,
                       pyr_error *error)
{
    pyr_vec3 size = pyr_box_size(pyr_mesh_box(mesh, rotation));
    double pitch = pyr_max(sqrt(size.x * size.y), pyr_max(size.x, size.y) / 8) / RAYS_ACROSS;
    pyr_measures measures;
    if (!pyr_mesh_measure(mesh, rotation, prices, pitch, &measures, error))
        return false;
    double bed_contact = measures.of[PYR_BED_CONTACT];
    *instability = 1 - pyr_min(bed_contact / (FIRM_SHARE * size.z * size.z + 1e-9), 1);
    measures.of[PYR_HEIGHT] = 0;
    pyr_estimate estimate = pyr_estimate_of(prices, &measures);
    *price = (pyr_view_price){rounded(estimate.grams), rounded(estimate.support_grams),
                              rounded(estimate.minutes), bed_contact};
    return true;
}

void pyr_view_penalise(pyr_view_price *view, double instability, const pyr_view_price *chosen,
                       bool loyal)
{
    view->grams = rounded(view->grams * (1 + RIVAL_WOBBLE * instability));
    view->minutes = rounded(view->minutes * (1 + RIVAL_WOBBLE * instability));
    bool stands = instability == 0 || view->bed_contact >= chosen->bed_contact;
    if (loyal || !stands || view->grams >= chosen->grams * (1 - CLEAR_SHARE) - CLEAR_GRAMS)
        view->grams = pyr_max(view->grams, chosen->grams + OFF_BASE_GRAMS);
}

bool pyr_box_within_bed(const pyr_settings *settings, pyr_vec3 size)
{
    pyr_vec3 bed = settings->bed;
    return size.z <= bed.z &&
           ((size.x <= bed.x && size.y <= bed.y) || (size.y <= bed.x && size.x <= bed.y));
}

static bool fits_on(const pyr_settings *settings, const pyr_mesh *mesh, pyr_vec3 down, bool *fits,
                    pyr_error *error)
{
    pyr_transform rotation = pyr_rotation_upright(pyr_scale(down, -1));
    pyr_vec3 size = pyr_box_size(pyr_mesh_box(mesh, &rotation));
    *fits = pyr_bed_is_plain(settings) && pyr_box_within_bed(settings, size);
    return *fits || pyr_bed_fit(settings, &mesh->vertices, down, fits, NULL, error);
}

static size_t add_axes(const pyr_transform *rotation, pyr_vec3 *downs, size_t count)
{
    for (int axis = 2; axis >= 0; axis--) {
        downs[count++] = pyr_scale(rotation->row[axis], -1);
        downs[count++] = rotation->row[axis];
    }
    return count;
}

/* The model's axes, upright first, the hull's flats, and the axes of the tightest box. */
static bool list_downs(const pyr_mesh *hull, pyr_vec3 downs[FLATS + 2 * PYR_VIEWS], size_t *count,
                       pyr_error *error)
{
    pyr_transform identity = pyr_transform_identity(), tightest;
    size_t flats = 0;
    *count = add_axes(&identity, downs, 0);
    if (!pyr_mesh_flats(hull, downs + *count, FLATS, &flats, error) ||
        !pyr_hull_tightest_rotation(hull, &tightest, error))
        return false;
    *count = add_axes(&tightest, downs, *count + flats);
    return true;
}

static bool seen_before(const pyr_vec3 *downs, size_t index)
{
    for (size_t i = 0; i < index; i++)
        if (pyr_dot(downs[i], downs[index]) > 1 - 1e-9)
            return true;
    return false;
}

/* Sets `found` and `down` to the cheapest of the directions on which the part fits. With powder
 * all cost the same. */
static bool cheapest_of(const pyr_mesh *mesh, const pyr_mesh *hull, const pyr_settings *settings,
                        const pyr_vec3 *downs, size_t count, bool *found, pyr_vec3 *down,
                        pyr_error *error)
{
    pyr_prices prices = pyr_prices_for(settings);
    double least = INFINITY;
    for (size_t i = 0; i < count && !(*found && settings->process == PYR_POWDER); i++) {
        bool fits = false;
        if (!seen_before(downs, i) && !fits_on(settings, hull, downs[i], &fits, error))
            return false;
        if (!fits)
            continue;
        pyr_transform rotation = pyr_rotation_upright(pyr_scale(downs[i], -1));
        pyr_view_price price = {0};
        double instability = 0;
        if (settings->process == PYR_FDM &&
            !pyr_view_price_of(mesh, &rotation, &prices, &price, &instability, error))
            return false;
        price.grams *= 1 + CHOICE_WOBBLE * instability;
        /* A near tie goes to the earlier direction, so a model stays as its author stood it. */
        if (price.grams < least * (1 - CLEAR_SHARE / 4)) {
            least = price.grams;
            *down = downs[i];
            *found = true;
        }
    }
    return true;
}

static bool search_downs(const pyr_mesh *mesh, const pyr_settings *settings, bool *found,
                         pyr_vec3 *down, pyr_error *error)
{
    pyr_mesh hull = {0};
    pyr_vec3 downs[LAST_RESORTS];
    size_t count = 0;
    /* A sheet that is too thin for a hull stands in for it. */
    const pyr_mesh *around = pyr_hull(&mesh->vertices, &hull, NULL) ? &hull : mesh;
    bool ok = list_downs(around, downs, &count, error) &&
              cheapest_of(mesh, around, settings, downs, count, found, down, error);
    if (ok && !*found) {
        for (int i = 0; i < LAST_RESORTS; i++)
            downs[i] = pyr_sphere_direction(i, LAST_RESORTS);
        ok = cheapest_of(mesh, around, settings, downs, LAST_RESORTS, found, down, error);
    }
    pyr_mesh_destroy(&hull);
    return ok;
}

bool pyr_choose_base(const pyr_part *part, const pyr_settings *settings, pyr_vec3 *down,
                     pyr_error *error)
{
    bool found = false, has_base = pyr_part_has_base(part);
    *down = has_base ? pyr_unit(part->base) : (pyr_vec3){0, 0, -1};
    if ((has_base || settings->process == PYR_POWDER) &&
        !fits_on(settings, &part->mesh, *down, &found, error))
        return false;
    if (!found && !search_downs(&part->mesh, settings, &found, down, error))
        return false;
    if (found)
        return true;
    pyr_vec3 size = pyr_box_size(pyr_mesh_box(&part->mesh, NULL)), bed = settings->bed;
    return pyr_fail(
        error,
        "it measures %.4gx%.4gx%.4g mm and fits no plate of %gx%gx%g mm%s; let pyrdecomp "
        "cut it for this --bed, or scale it down",
        size.x, size.y, size.z, bed.x, bed.y, bed.z,
        pyr_bed_is_plain(settings) ? "" : " with its shape and keep-out areas");
}

static double rectangle_area(const pyr_outline *outline, double angle)
{
    pyr_vec2 x = pyr_outline_span(outline, (pyr_vec2){cos(angle), -sin(angle)});
    pyr_vec2 y = pyr_outline_span(outline, (pyr_vec2){sin(angle), cos(angle)});
    return (x.y - x.x) * (y.y - y.x);
}

bool pyr_rotation_square(const pyr_mesh *mesh, pyr_vec3 down, pyr_transform *rotation,
                         pyr_error *error)
{
    pyr_outline outline = {0};
    *rotation = pyr_rotation_upright(pyr_scale(down, -1));
    bool ok = pyr_hull_outline(&mesh->vertices, rotation, &outline, error);
    double angle = ok ? pyr_outline_tightest_yaw(&outline) : 0;
    if (ok && rectangle_area(&outline, angle) < rectangle_area(&outline, 0) * SQUARER_SHARE)
        *rotation = pyr_transform_then(*rotation, pyr_rotation_about((pyr_vec3){0, 0, 1}, angle));
    PYR_LIST_FREE(&outline);
    return ok;
}
