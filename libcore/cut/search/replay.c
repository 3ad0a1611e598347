#include "libcore/cut/search/replay.h"

#include "libcore/cut/search/features.h"
#include "libcore/mesh/hull.h"

#define SHIFTS 9
#define SHIFT_SHARE 0.002 /* of the piece's size, for each step */
#define SNAP_MM 0.3
#define SNAP_TILT (0.5 * PYR_DEGREE)
#define HALVING_TRIES 21

/* 0, 1, -1, 2, -2 and so on. */
static int zigzag(int index)
{
    return index % 2 ? (index + 1) / 2 : -index / 2;
}

static size_t host_of(const pyr_meshes *pieces, const pyr_cut *cut)
{
    size_t host = 0;
    double least = INFINITY;
    for (size_t i = 0; pieces->count > 1 && least > 0 && i < pieces->count; i++) {
        double reach = pyr_cut_reach(cut, &pieces->items[i]);
        host = reach < least ? i : host;
        least = pyr_min(reach, least);
    }
    return host;
}

/* The volume of the smallest piece; 0 if nothing was cut or a kept region was. */
static double smallest_of(const pyr_meshes *pieces, const pyr_rules *rules, uint32_t tag)
{
    double smallest = pieces->count > 1 ? INFINITY : 0;
    for (size_t i = 0; i < pieces->count; i++)
        smallest = pyr_cut_spoils_keeps(rules->options, &pieces->items[i], tag)
                       ? 0
                       : pyr_min(smallest, pyr_mesh_volume(&pieces->items[i]));
    return smallest;
}

/* 2 for what the step did to the reduced mesh, 1 for something else that will do, 0 otherwise. */
static double grade(const pyr_meshes *pieces, const pyr_cut_step *step, pyr_plane plane,
                    const pyr_rules *rules, uint32_t tag)
{
    size_t flush = 0;
    for (size_t i = 0; i < pieces->count; i++)
        flush += pyr_lies_flush(&pieces->items[i], plane);
    if (pieces->count > step->pieces || smallest_of(pieces, rules, tag) < 0.8 * rules->sliver)
        return 0;
    return pieces->count == step->pieces && flush >= step->flush ? 2 : 1;
}

/* Keeps the better of two outcomes in `best`, and frees the other. */
static void keep_better(pyr_meshes *best, double *best_mark, pyr_meshes *other, double mark)
{
    if (mark > *best_mark) {
        pyr_meshes worse = *best;
        *best = *other;
        *other = worse;
        *best_mark = mark;
    }
    pyr_meshes_destroy(other);
}

static bool carve_step(const pyr_cut_step *step, const pyr_mesh *host, const pyr_rules *rules,
                       uint32_t tag, pyr_meshes *best, pyr_error *error)
{
    pyr_cut cut = step->cut;
    if (rules->flat_count)
        pyr_plane_snap(&cut.plane, host, SNAP_MM, SNAP_TILT);
    double offset = cut.plane.offset, best_mark = 0;
    double translation = SHIFT_SHARE * pyr_box_longest(pyr_mesh_box(host, NULL));
    bool ok = true;
    for (int i = 0; ok && i < SHIFTS && best_mark < 2; i++) {
        pyr_meshes pieces = {0};
        cut.plane.offset = offset + zigzag(i) * translation;
        ok = pyr_cut_apply(&cut, host, tag, false, &pieces, error);
        keep_better(best, &best_mark, &pieces,
                    ok ? grade(&pieces, step, cut.plane, rules, tag) : 0);
    }
    return ok;
}

bool pyr_replay_plan(const pyr_cut_plan *plan, const pyr_rules *rules, uint32_t *next_tag,
                     pyr_meshes *pieces, pyr_error *error)
{
    bool ok = true;
    for (size_t s = 0; ok && s < plan->steps.count; s++) {
        size_t host = host_of(pieces, &plan->steps.items[s].cut);
        pyr_meshes made = {0};
        ok =
            carve_step(&plan->steps.items[s], &pieces->items[host], rules, *next_tag, &made, error);
        if (ok && made.count) {
            ++*next_tag;
            pyr_mesh_destroy(&pieces->items[host]);
            pieces->items[host] = pieces->items[--pieces->count];
        }
        for (size_t i = 0; ok && i < made.count; i++)
            ok = pyr_meshes_adopt(pieces, &made.items[i], error);
        pyr_meshes_destroy(&made);
    }
    return ok;
}

bool pyr_cut_in_halves(const pyr_mesh *solid, const pyr_rules *rules, uint32_t *next_tag,
                       pyr_meshes *pieces, pyr_error *error)
{
    pyr_mesh hull = {0};
    pyr_transform rotation;
    bool ok = pyr_hull(&solid->vertices, &hull, error) &&
              pyr_hull_tightest_rotation(&hull, &rotation, error);
    pyr_box box = ok ? pyr_mesh_box(&hull, &rotation) : pyr_box_empty();
    pyr_mesh_destroy(&hull);
    double best_mark = 0;
    for (int i = 0; ok && i < HALVING_TRIES && best_mark < rules->sliver; i++) {
        double fraction = 0.5 + 0.7 * zigzag(i) / HALVING_TRIES;
        pyr_plane plane = {rotation.row[0], box.min.x + fraction * (box.max.x - box.min.x)};
        pyr_meshes made = {0};
        ok = pyr_mesh_cut(solid, plane, NULL, 0, *next_tag, &made, error);
        keep_better(pieces, &best_mark, &made, ok ? smallest_of(&made, rules, *next_tag) : 0);
    }
    ++*next_tag;
    return ok && (pieces->count ||
                  pyr_fail(error, "no cut makes it fit the bed%s",
                           rules->options->keep_count ? " and stays clear of --keep" : ""));
}
