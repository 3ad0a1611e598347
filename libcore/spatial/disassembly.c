/* Disassembly by directional blocking relations (Wilson and Latombe 1994), one solid at a time.
 * Taking a solid away never blocks another, so any that can leave may go first. */
#include "libcore/spatial/disassembly.h"

#define AXES 6    /* of the plate, and then of the solid's own mesh */
#define COARSE 14 /* directions spread over the sphere; the next two sets are finer */
#define FINE 80
#define FINEST 500
#define DIRECTIONS (2 * AXES + COARSE + FINE + FINEST)
#define UNTRIED PYR_NONE

typedef struct {
    const pyr_solid *solids;
    size_t count;
    pyr_vec3 *centres;
    double *radii;
    bool *gone;
    uint32_t *blockers; /* for each solid and direction, a solid that was in the way */
    uint32_t *suspects; /* for each solid, the last that blocked it */
    pyr_ranked *ahead;
    uint64_t *steps;
} peeling;

static pyr_vec3 direction_of(const pyr_solid *solid, int index)
{
    static const pyr_vec3 axes[AXES] = {{0, 0, 1}, {1, 0, 0},  {-1, 0, 0},
                                        {0, 1, 0}, {0, -1, 0}, {0, 0, -1}};
    if (index < AXES)
        return axes[index];
    if ((index -= AXES) < AXES)
        return pyr_rotate(&solid->transform, axes[index]);
    if ((index -= AXES) < COARSE)
        return pyr_sphere_direction(index, COARSE);
    if ((index -= COARSE) < FINE)
        return pyr_sphere_direction(index, FINE);
    return pyr_sphere_direction(index - FINE, FINEST);
}

/* A solid in the way, or PYR_NONE. Proving a way clear costs the most, so the likely come first. */
static uint32_t find_blocker(peeling *job, uint32_t solid, pyr_vec3 direction)
{
    size_t count = 0;
    for (uint32_t other = 0; other < job->count; other++) {
        pyr_vec3 arm = pyr_sub(job->centres[other], job->centres[solid]);
        double along = pyr_dot(arm, direction);
        pyr_vec3 miss = pyr_step(arm, direction, -pyr_max(along, 0));
        double reach = job->radii[solid] + job->radii[other];
        if (other == solid || job->gone[other] || pyr_dot(miss, miss) > reach * reach)
            continue;
        double aside = pyr_length(miss) / reach;
        job->ahead[count++] =
            (pyr_ranked){other == job->suspects[solid] && along > 0 ? -1 : aside, other};
    }
    pyr_rank(job->ahead, count);
    for (size_t k = 0; k < count; k++) {
        uint32_t other = job->ahead[k].index;
        if (pyr_solids_block(&job->solids[solid], &job->solids[other], direction, job->steps))
            return job->suspects[solid] = other;
    }
    return PYR_NONE;
}

static bool find_exit(peeling *job, uint32_t solid, int directions, pyr_removal *exit)
{
    for (int index = 0; index < directions; index++) {
        uint32_t *blocker = &job->blockers[(size_t)solid * DIRECTIONS + index];
        if (*blocker != UNTRIED && !job->gone[*blocker])
            continue;
        *exit = (pyr_removal){solid, direction_of(&job->solids[solid], index)};
        *blocker = find_blocker(job, solid, exit->direction);
        if (*blocker == PYR_NONE)
            return true;
    }
    return false;
}

/* Tries finer directions only when nothing leaves by the coarser ones. */
static size_t peel(peeling *job, const pyr_ranked *from_top, pyr_removal *exits)
{
    static const int stages[] = {1, AXES, 2 * AXES + COARSE, 2 * AXES + COARSE + FINE, DIRECTIONS};
    size_t freed = 0;
    for (size_t stage = 0; stage < PYR_COUNT_OF(stages) && freed < job->count;) {
        size_t before = freed;
        for (size_t k = 0; k < job->count && (stage == 0 || freed == before); k++) {
            uint32_t solid = from_top[k].index;
            if (!job->gone[solid] && find_exit(job, solid, stages[stage], &exits[freed])) {
                job->gone[solid] = true;
                freed++;
            }
        }
        stage = freed > before ? 0 : stage + 1;
    }
    return freed;
}

static void list_stuck(const peeling *job, pyr_ranked *stuck, pyr_removal *exits)
{
    size_t count = 0;
    for (uint32_t solid = 0; solid < job->count; solid++) {
        if (job->gone[solid])
            continue;
        double most = 0;
        for (size_t other = 0; other < job->count; other++)
            job->ahead[other].key = 0;
        for (int index = 0; index < DIRECTIONS; index++) {
            double tally = ++job->ahead[job->blockers[(size_t)solid * DIRECTIONS + index]].key;
            most = pyr_max(most, tally);
        }
        stuck[count++] = (pyr_ranked){-most, solid};
    }
    pyr_rank(stuck, count);
    for (size_t k = 0; k < count; k++)
        exits[k] = (pyr_removal){.solid = stuck[k].index};
}

bool pyr_disassemble(const pyr_solid *solids, size_t count, pyr_removal *exits, size_t *freed,
                     uint64_t *steps, pyr_error *error)
{
    pyr_scratch scratch = {0};
    peeling job = {.solids = solids, .count = count, .steps = steps};
    job.centres = PYR_TAKE(&scratch, count, pyr_vec3);
    job.radii = PYR_TAKE(&scratch, count, double);
    job.gone = PYR_TAKE(&scratch, count, bool);
    job.blockers = PYR_TAKE(&scratch, count * DIRECTIONS, uint32_t);
    job.suspects = PYR_TAKE(&scratch, count, uint32_t);
    job.ahead = PYR_TAKE(&scratch, count, pyr_ranked);
    pyr_ranked *order = PYR_TAKE(&scratch, count, pyr_ranked);
    bool ok = !scratch.failed || pyr_no_memory(error);
    if (ok) {
        for (size_t k = 0; k < count * DIRECTIONS; k++)
            job.blockers[k] = UNTRIED;
        for (uint32_t i = 0; i < count; i++) {
            const pyr_bvh *bvh = solids[i].bvh;
            pyr_bvh_node root = bvh->nodes.count ? bvh->nodes.items[0] : (pyr_bvh_node){0};
            job.centres[i] = pyr_apply(&solids[i].transform, root.centre);
            job.radii[i] = pyr_length(root.half);
            job.suspects[i] = PYR_NONE;
            order[i] = (pyr_ranked){-job.centres[i].z, i};
        }
        pyr_rank(order, count);
        *freed = peel(&job, order, exits);
        list_stuck(&job, order, exits + *freed);
    }
    pyr_scratch_release(&scratch);
    return ok;
}
