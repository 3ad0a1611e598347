/* Faces that share all three vertices. They come from a mesh saved twice, from surfaces drawn
 * double-sided, and from solids that touch or overlap, and each cause has its own cure. So each
 * shell gets the cure that leaves it with the fewest open edges. */
#include "libcore/base/random.h"
#include "libcore/mesh/components.h"
#include "libcore/mesh/half_edge.h"
#include "libcore/repair/steps.h"

#define MIN_REMAINDER 0.5 /* of a shell's extent that must outlive cancelling */

/* In order of preference. */
typedef enum {
    CANCEL,      /* faces back to back both go; of the others, one stays */
    KEEP_ONE,    /* one stays in any case */
    KEEP_EXCESS, /* faces back to back both go; the others all stay */
    CURE_COUNT
} cure;

typedef struct {
    uint32_t first; /* the first triangle on the same vertices */
    int excess;     /* there: how many more of them have the sign +1 than -1 */
    int kept;
} copy;

typedef struct {
    size_t odd_edges[CURE_COUNT];
    size_t remaining;
    pyr_box remainder;
    cure chosen;
} tally;

/* Opposite for the two ways round the same vertices. */
static int triangle_sign(const pyr_mesh *mesh, uint32_t t)
{
    return pyr_half_sign(mesh, 3 * t) + pyr_half_sign(mesh, 3 * t + 1) +
           pyr_half_sign(mesh, 3 * t + 2);
}

static int copies_left(const copy *each, cure with)
{
    return with == KEEP_ONE ? 1 : with == CANCEL ? each->excess != 0 : abs(each->excess);
}

static bool find_copies(const pyr_mesh *mesh, copy *copies, bool *any)
{
    pyr_table firsts = {0};
    uint32_t t = 0;
    for (; t < mesh->triangles.count; t++) {
        const uint32_t *v = mesh->triangles.items[t].v;
        uint32_t *first =
            pyr_table_at(&firsts, pyr_mix(~(uint64_t)v[0]) + pyr_mix(~(uint64_t)v[1]) +
                                      pyr_mix(~(uint64_t)v[2]));
        if (!first)
            break;
        *any |= *first != PYR_NONE;
        if (*first == PYR_NONE)
            *first = t;
        copies[t].first = *first;
        copies[*first].excess += triangle_sign(mesh, t);
    }
    pyr_table_destroy(&firsts);
    return t == mesh->triangles.count;
}

static void count_odd_edges(const pyr_indices *radial, const pyr_components *components,
                            const copy *copies, tally *tallies)
{
    for (uint32_t start = 0; start < radial->count; start++) {
        for (cure with = 0; pyr_radial_ends(radial, start) && with < CURE_COUNT; with++) {
            int faces = 0;
            for (uint32_t h = start; h != PYR_NONE; h = pyr_radial_step(radial, start, h))
                faces += copies[h / 3].first == h / 3 ? copies_left(&copies[h / 3], with) : 0;
            tallies[components->shell_of[start / 3]].odd_edges[with] += (size_t)faces % 2;
        }
    }
}

static void choose_cures(const pyr_mesh *mesh, const pyr_components *components, const copy *copies,
                         tally *tallies)
{
    for (size_t s = 0; s < components->shells.count; s++)
        tallies[s].remainder = pyr_box_empty();
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        tally *own = &tallies[components->shell_of[t]];
        for (int k = 0; copies[t].excess != 0 && k < 3; k++)
            own->remainder = pyr_box_with(own->remainder, pyr_mesh_corner(mesh, t, k));
        own->remaining += copies[t].excess != 0;
    }
    for (size_t s = 0; s < components->shells.count; s++) {
        tally *own = &tallies[s];
        bool double_sided = own->remaining < 4 ||
                            pyr_box_longest(own->remainder) <
                                MIN_REMAINDER * pyr_box_longest(components->shells.items[s].box);
        own->chosen = double_sided ? KEEP_ONE : CANCEL;
        for (cure with = KEEP_ONE; !double_sided && with < CURE_COUNT; with++)
            if (own->odd_edges[with] < own->odd_edges[own->chosen])
                own->chosen = with;
    }
}

static bool apply_cures(pyr_mesh *mesh, copy *copies, pyr_error *error)
{
    pyr_indices radial = {0};
    pyr_components components = {0};
    pyr_scratch scratch = {0};
    bool ok =
        pyr_radial_find(mesh, &radial, error) && pyr_components_find(&components, mesh, error);
    tally *tallies = PYR_TAKE(&scratch, components.shells.count, tally);
    bool *dropped = PYR_TAKE(&scratch, mesh->triangles.count, bool);
    ok = ok && (!scratch.failed || pyr_no_memory(error));
    if (ok) {
        count_odd_edges(&radial, &components, copies, tallies);
        choose_cures(mesh, &components, copies, tallies);
        for (uint32_t t = 0; t < mesh->triangles.count; t++) {
            copy *first = &copies[copies[t].first];
            dropped[t] = first->excess * triangle_sign(mesh, t) < 0 ||
                         first->kept == copies_left(first, tallies[components.shell_of[t]].chosen);
            first->kept += !dropped[t];
        }
        pyr_mesh_drop(mesh, dropped);
    }
    pyr_scratch_release(&scratch);
    pyr_components_destroy(&components);
    PYR_LIST_FREE(&radial);
    return ok;
}

bool pyr_drop_doubles(pyr_mesh *mesh, pyr_defects *defects, pyr_error *error)
{
    size_t before = mesh->triangles.count;
    copy *copies = PYR_ALLOC(before, copy);
    bool any = false;
    bool ok = ((copies && find_copies(mesh, copies, &any)) || pyr_no_memory(error)) &&
              (!any || apply_cures(mesh, copies, error));
    defects->doubled += before - mesh->triangles.count;
    free(copies);
    return ok;
}
