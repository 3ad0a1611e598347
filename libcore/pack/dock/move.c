#include "libcore/pack/dock/move.h"

/* Support that lands on a part marks it, so stacking is never quite free. */
#define STACKING_GRAMS 0x1p-5

bool pyr_docking_is_better(const pyr_docking *a, const pyr_docking *b)
{
    int rank = pyr_docking_compare_rank(a, b);
    if (rank != 0)
        return rank < 0;
    if (a->pose != b->pose)
        return a->pose < b->pose;
    if (a->side != b->side)
        return a->side < b->side;
    return a->y != b->y ? a->y < b->y : a->x < b->x;
}

pyr_dock_candidate pyr_dock_candidate_open(const pyr_job *job, const pyrpack_pile *pile,
                                           uint32_t part, uint32_t pose, uint32_t plate,
                                           double plate_height)
{
    const pyr_pose *oriented = &job->poses[pose];
    pyr_vec3 size = pyr_box_size(oriented->box), bed = job->settings->bed;
    return (pyr_dock_candidate){.job = job,
                                .pose = oriented,
                                .pile = pile,
                                .described = {.part = part,
                                              .plate = plate,
                                              .size = {size.x, size.y, size.z},
                                              .volume = pyr_job_pose_set(job, part)->volume,
                                              .centre_height = oriented->centre_height,
                                              .plate_height = plate_height,
                                              .bed = {bed.x, bed.y, bed.z}}};
}

/* The mm³ of support beyond what the pose needs alone on the bed. Raised, its base needs a roof,
 * and each overhang reaches through the gap down to the pile. A pile that shortens the part's own
 * supports earns nothing, or parts would huddle under each other with the bed half empty. */
static double further_support(const pyr_dock_candidate *candidate, const pyr_docking *move)
{
    const pyr_job *job = candidate->job;
    double drop = pyr_max((double)move->drop * job->level, 0);
    if (move->z == 0)
        return drop * job->weight_unit;
    if (candidate->maps)
        drop += (double)candidate->maps->weight_sum *
                (job->settings->gap + job->clearance * job->level);
    return drop * job->weight_unit +
           candidate->pose->price.bed_contact * job->prices.support.of[PYR_SUPPORT_ROOF];
}

void pyr_dock_candidate_describe(pyr_dock_candidate *candidate, const pyr_docking *move)
{
    const pyr_job *job = candidate->job;
    const pyr_pose *pose = candidate->pose;
    const pyr_prices *prices = &job->prices;
    pyrpack_move *described = &candidate->described;
    described->side = (uint32_t)move->side;
    described->x = move->x * job->voxel + pose->box.min.x - job->settings->gap / 2;
    described->y = move->y * job->voxel + pose->box.min.y - job->settings->gap / 2;
    described->z = move->z * job->level;
    described->stacked = move->stacked;
    described->air =
        (double)move->growth * (job->voxel * job->voxel * job->level) - described->volume;

    double support = 0,
           rise = pyr_max(described->z + described->size[2] - described->plate_height, 0);
    if (move->stacked && job->weight_unit > 0)
        support = further_support(candidate, move) * prices->grams_per_mm3 + STACKING_GRAMS;
    described->support_grams = pose->price.support_grams + support;
    described->grams = pose->price.grams + support;
    described->minutes =
        pose->price.minutes + support * job->minutes_per_gram + rise * job->minutes_per_mm;
}

static double rate_pile_after(const pyr_dock_candidate *candidate,
                              double (*rate)(const void *, const pyrpack_pile *))
{
    pyrpack_pile after = *candidate->pile;
    pyr_tally_add(&after, &candidate->described);
    return rate(candidate->job->scorer->state, &after);
}

double pyr_dock_candidate_rate(pyr_dock_candidate *candidate, const pyr_docking *move)
{
    const pyr_scorer *scorer = candidate->job->scorer;
    pyr_dock_candidate_describe(candidate, move);
    double rating = scorer->table.rate_move
                        ? scorer->table.rate_move(scorer->state, &candidate->described)
                        : rate_pile_after(candidate, scorer->table.rate_pile);
    return isnan(rating) ? INFINITY : rating;
}

double pyr_dock_candidate_bound(pyr_dock_candidate *candidate, const pyr_docking *lower_bound)
{
    const pyr_scorer *scorer = candidate->job->scorer;
    if (scorer->table.rate_move ? !scorer->table.bound_move : !scorer->table.bound_pile)
        return -INFINITY;
    pyr_dock_candidate_describe(candidate, lower_bound);
    double bound = scorer->table.rate_move
                       ? scorer->table.bound_move(scorer->state, &candidate->described)
                       : rate_pile_after(candidate, scorer->table.bound_pile);
    return isnan(bound) ? -INFINITY : bound;
}
