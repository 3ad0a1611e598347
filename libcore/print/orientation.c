#include "libcore/print/orientation.h"

#include "libcore/mesh/cut.h"
#include "libcore/print/build_volume.h"

#define HULL_FLATS 6
#define RAYS_ACROSS 40.0
#define FIRM_SHARE 0.02 /* of the height squared, is a footing that is firm */
#define SAME_WAY 0.99999

static bool add_way(pyr_points *ways, pyr_vec3 down)
{
    for (size_t i = 0; i < ways->count; i++)
        if (pyr_dot(ways->items[i], down) > SAME_WAY)
            return true;
    return PYR_PUSH(ways, down);
}

static bool list_ways(const pyr_mesh *mesh, const pyr_base_rules *rules, pyr_points *ways,
                      pyr_error *error)
{
    pyr_cut_faces faces = {0};
    pyr_mesh hull = {0};
    pyr_vec3 flats[HULL_FLATS];
    size_t count = 0;
    /* A part too flat for a hull has the other ways still. */
    bool ok = pyr_mesh_cut_faces(mesh, &faces, error) &&
              (!pyr_hull(&mesh->vertices, &hull, NULL) ||
               pyr_mesh_flats(&hull, flats, HULL_FLATS, &count, error));
    bool room = true;
    for (size_t i = 0; room && i < faces.count; i++)
        room = add_way(ways, faces.items[i].plane.normal);
    for (size_t i = 0; room && i < count + rules->also_count; i++)
        room = add_way(ways, i < rules->also_count ? rules->also[i] : flats[i - rules->also_count]);
    PYR_LIST_FREE(&faces);
    pyr_mesh_destroy(&hull);
    return ok && (room || pyr_no_memory(error));
}

bool pyr_best_base(const pyr_mesh *mesh, const pyr_base_rules *rules, pyr_vec3 *base, double *cost,
                   pyr_error *error)
{
    pyr_points ways = {0};
    pyr_prices prices = pyr_prices_for(rules->settings);
    double pitch = pyr_box_longest(pyr_mesh_box(mesh, NULL)) / RAYS_ACROSS;
    bool ok = list_ways(mesh, rules, &ways, error);
    *base = (pyr_vec3){0};
    *cost = INFINITY;
    for (size_t i = 0; ok && i < ways.count; i++) {
        pyr_transform rotation = pyr_rotation_upright(pyr_scale(ways.items[i], -1));
        pyr_measures measures = {0};
        ok = pyr_mesh_measure(mesh, &rotation, &prices, pitch, &measures, error);
        const double *of = measures.of;
        double firm = pyr_max(FIRM_SHARE * of[PYR_HEIGHT] * of[PYR_HEIGHT], 1e-9);
        double charge =
            pyr_price(&rules->weights, &measures) +
            rules->instability * of[PYR_VOLUME] * pyr_max(1 - of[PYR_BED_CONTACT] / firm, 0);
        bool fits = true;
        if (ok && charge < *cost && rules->must_fit)
            ok = pyr_bed_fit(rules->settings, &mesh->vertices, ways.items[i], &fits, NULL, error);
        if (ok && fits && charge < *cost) {
            *cost = charge;
            *base = ways.items[i];
        }
    }
    PYR_LIST_FREE(&ways);
    return ok;
}
