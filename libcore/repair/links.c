/* Takes the bodies apart as Wilson and Latombe (1994) do: for one direction, note which body
 * blocks which; a set that nothing outside it blocks can leave. What never splits is linked. */
#include "libcore/repair/links.h"

#include "libcore/base/union_find.h"
#include "libcore/mesh/hull.h"
#include "libcore/spatial/collision.h"

#define AXES 3
#define FLATS 6 /* of the first few bodies: a pin slides out along the normal of its end */
#define FLAT_BODIES 4
#define SPREAD 24 /* further directions, over half the sphere */
#define MAX_DIRECTIONS (AXES + FLATS * FLAT_BODIES + SPREAD)
#define MAX_STEPS 100000000U
#define MAX_CONTACTS 200000

/* Two bodies whose boxes come within the working clearance. `blocked[k]` holds a bit for each
 * direction in which body k, moving along it, runs into the other. */
typedef struct {
    uint32_t bodies[2];
    uint64_t known, blocked[2];
} contact;

typedef struct {
    const pyr_meshes *bodies;
    pyr_bvh *bvhs;
    PYR_LIST(contact) contacts;
    pyr_vec3 directions[MAX_DIRECTIONS];
    int direction_count;
    uint32_t *group_of; /* the least body of its group */
    uint32_t *leader;   /* the least body that has to move when it does, or the reverse */
    uint64_t steps;
} assembly;

typedef struct {
    bool is_linked, is_close, is_nested;
} kinship;

static bool find_contacts(assembly *job, pyr_error *error)
{
    size_t count = job->bodies->count;
    pyr_box *boxes = PYR_ALLOC(count, pyr_box);
    bool ok = boxes != NULL;
    for (uint32_t b = 0; ok && b < count; b++) {
        boxes[b] = pyr_mesh_box(&job->bodies->items[b], NULL);
        for (uint32_t a = 0; ok && a < b && job->contacts.count < MAX_CONTACTS; a++)
            if (pyr_boxes_near(&boxes[a], &boxes[b], PYR_WORKING_CLEARANCE))
                ok = PYR_PUSH(&job->contacts, (contact){.bodies = {a, b}});
    }
    free(boxes);
    ok = ok || pyr_no_memory(error);
    for (size_t i = 0; ok && i < 2 * job->contacts.count; i++) {
        uint32_t body = job->contacts.items[i / 2].bodies[i % 2];
        ok = job->bvhs[body].mesh ||
             pyr_bvh_build(&job->bvhs[body], &job->bodies->items[body], error);
    }
    return ok;
}

static void add_direction(assembly *job, pyr_vec3 direction)
{
    for (int i = 0; i < job->direction_count; i++)
        if (fabs(pyr_dot(job->directions[i], direction)) > 1 - 1e-6)
            return;
    job->directions[job->direction_count++] = direction;
}

static bool choose_directions(assembly *job, pyr_error *error)
{
    for (int axis = 0; axis < AXES; axis++)
        add_direction(job, (pyr_vec3){axis == 0, axis == 1, axis == 2});
    for (size_t b = 0, used = 0; b < job->bodies->count && used < FLAT_BODIES; b++) {
        pyr_vec3 normals[FLATS];
        size_t count = 0;
        if (job->bvhs[b].mesh && !pyr_mesh_flats(job->bvhs[b].mesh, normals, FLATS, &count, error))
            return false;
        used += count > 0;
        for (size_t i = 0; i < count; i++)
            add_direction(job, normals[i]);
    }
    for (int i = 0; i < SPREAD; i++)
        add_direction(job, pyr_sphere_direction(i, 2 * SPREAD));
    return true;
}

static bool blocks(assembly *job, contact *pair, int direction, int mover)
{
    uint64_t bit = (uint64_t)1 << direction;
    for (int k = 0; !(pair->known & bit) && k < 2; k++) {
        pyr_solid moving = {&job->bvhs[pair->bodies[k]], pyr_transform_identity()};
        pyr_solid fixed = {&job->bvhs[pair->bodies[!k]], pyr_transform_identity()};
        if (job->steps > MAX_STEPS ||
            pyr_solids_block(&moving, &fixed, job->directions[direction], &job->steps))
            pair->blocked[k] |= bit;
    }
    pair->known |= bit;
    return pair->blocked[mover] & bit;
}

/* Splits each group by the least body that drags each member along, or with `backwards`, that it
 * drags. Members that hold each other agree on that. Returns whether any group split. */
static bool split_groups(assembly *job, int direction, bool backwards)
{
    for (uint32_t b = 0; b < job->bodies->count; b++)
        job->leader[b] = b;
    for (bool spreading = true; spreading && job->steps <= MAX_STEPS;) {
        spreading = false;
        job->steps += job->contacts.count;
        for (size_t i = 0; i < 2 * job->contacts.count; i++) {
            contact *pair = &job->contacts.items[i / 2];
            uint32_t from = pair->bodies[i % 2], to = pair->bodies[!(i % 2)];
            if (job->group_of[from] == job->group_of[to] && job->leader[from] < job->leader[to] &&
                blocks(job, pair, direction, (i % 2 != 0) != backwards)) {
                job->leader[to] = job->leader[from];
                spreading = true;
            }
        }
    }
    bool split = false;
    for (size_t b = 0; b < job->bodies->count; b++) {
        split |= job->group_of[b] != job->leader[b];
        job->group_of[b] = job->leader[b];
    }
    return split;
}

static void take_apart(assembly *job)
{
    for (bool split = true; split && job->steps <= MAX_STEPS;) {
        split = false;
        for (int i = 0; i < 2 * job->direction_count; i++)
            split |= split_groups(job, i / 2, i % 2);
    }
}

static void join_close(assembly *job, uint32_t *item_of, kinship *kinships)
{
    for (size_t i = 0; i < job->contacts.count && job->steps <= MAX_STEPS; i++) {
        uint32_t a = job->contacts.items[i].bodies[0], b = job->contacts.items[i].bodies[1];
        pyr_solid first = {&job->bvhs[a], pyr_transform_identity()};
        pyr_solid second = {&job->bvhs[b], pyr_transform_identity()};
        if (pyr_sets_find(item_of, a) == pyr_sets_find(item_of, b) ||
            pyr_solids_distance(&first, &second, PYR_WORKING_CLEARANCE, &job->steps) >=
                PYR_WORKING_CLEARANCE)
            continue;
        pyr_sets_join(item_of, a, b);
        kinships[a].is_close = kinships[b].is_close = true;
    }
}

static void join_linked(const assembly *job, uint32_t *item_of, kinship *kinships)
{
    for (size_t i = 0; i < job->contacts.count; i++) {
        uint32_t a = job->contacts.items[i].bodies[0], b = job->contacts.items[i].bodies[1];
        if (job->steps <= MAX_STEPS && job->group_of[a] != job->group_of[b])
            continue;
        pyr_sets_join(item_of, a, b);
        kinships[a].is_linked = kinships[b].is_linked = true;
    }
}

static void find_nested(assembly *job, uint32_t *item_of, kinship *kinships)
{
    for (size_t i = 0; i < job->contacts.count; i++) {
        contact *pair = &job->contacts.items[i];
        uint32_t a = pair->bodies[0], b = pair->bodies[1];
        for (int axis = 0; axis < AXES && pyr_sets_find(item_of, a) != pyr_sets_find(item_of, b);
             axis++)
            if (blocks(job, pair, axis, 0) && blocks(job, pair, axis, 1))
                kinships[a].is_nested = kinships[b].is_nested = true;
    }
}

bool pyr_find_links(const pyr_meshes *bodies, uint32_t *item_of, pyr_links *links, pyr_error *error)
{
    *links = (pyr_links){0};
    pyr_scratch scratch = {0};
    assembly job = {.bodies = bodies,
                    .bvhs = PYR_TAKE(&scratch, bodies->count, pyr_bvh),
                    .group_of = PYR_TAKE(&scratch, bodies->count, uint32_t),
                    .leader = PYR_TAKE(&scratch, bodies->count, uint32_t)};
    kinship *kinships = PYR_TAKE(&scratch, bodies->count, kinship);
    pyr_sets_reset(item_of, bodies->count);
    bool ok = (!scratch.failed || pyr_no_memory(error)) && find_contacts(&job, error) &&
              choose_directions(&job, error);
    if (ok && job.contacts.count > 0) {
        join_close(&job, item_of, kinships);
        job.steps = 0;
        take_apart(&job);
        join_linked(&job, item_of, kinships);
        find_nested(&job, item_of, kinships);
    }
    for (uint32_t b = 0; ok && b < bodies->count; b++) {
        item_of[b] = pyr_sets_find(item_of, b);
        links->linked += kinships[b].is_linked;
        links->close += kinships[b].is_close && !kinships[b].is_linked;
        links->nested += kinships[b].is_nested;
    }
    for (size_t b = 0; job.bvhs && b < bodies->count; b++)
        pyr_bvh_destroy(&job.bvhs[b]);
    PYR_LIST_FREE(&job.contacts);
    pyr_scratch_release(&scratch);
    return ok;
}
