/* Holes through the wall, for powder, resin and air to leave a cavity. */
#include "libcore/boolean/boolean.h"
#include "libcore/hollow/hollow.h"
#include "libcore/mesh/components.h"
#include "libcore/mesh/shapes.h"
#include "libcore/mesh/tagged.h"
#include "libcore/spatial/bvh.h"
#include "libcore/spatial/triangle.h"

#define SIDES 24
#define SPACING 0.3          /* of the cavity's longest side, at least, between its two drains */
#define MIN_SPACING 4.0      /* the same, in radii */
#define INNER_CLEARANCE 0.7  /* radii that are free around the drill's inner end */
#define OUTER_CLEARANCE 0.9  /* the same at its outer end */
#define OBLIQUE_FRACTION 0.8 /* of the hole's length that the wall must be thick there */
#define START_INSIDE 1e-3    /* mm past the inner surface that a ray starts */

/* From the cavity's surface to the outside. */
typedef struct {
    pyr_vec3 start, axis;
    double length;
} bore;

typedef struct {
    pyr_bvh bvh;
    pyr_components components;
    pyr_vec3 down;
    double radius;
    pyr_mesh drills;
} drilling;

static bool has_clearance(const drilling *job, pyr_vec3 point, double radii)
{
    return !pyr_bvh_closest(&job->bvh, point, radii * job->radius, &(pyr_surface_hit){0});
}

/* A hole must go straight out, and open into free space at both ends. */
static bool try_bore(const drilling *job, uint32_t triangle, bore *hole)
{
    pyr_facet facet = pyr_facet_of(job->bvh.mesh, triangle);
    hole->start = pyr_facet_centre(&facet);
    hole->axis = pyr_scale(pyr_unit(pyr_facet_normal(&facet)), -1);
    pyr_surface_hit exit;
    if (!has_clearance(job, pyr_step(hole->start, hole->axis, -job->radius), INNER_CLEARANCE) ||
        !pyr_bvh_ray(&job->bvh, pyr_step(hole->start, hole->axis, START_INSIDE), hole->axis,
                     INFINITY, &exit))
        return false;
    hole->length = exit.distance;
    pyr_vec3 beyond = pyr_step(exit.point, hole->axis, job->radius);
    return job->components.shells.items[job->components.shell_of[exit.triangle]].volume > 0 &&
           has_clearance(job, beyond, OUTER_CLEARANCE) && !pyr_bvh_contains(&job->bvh, beyond) &&
           has_clearance(job, pyr_step(hole->start, hole->axis, hole->length / 2),
                         OBLIQUE_FRACTION * hole->length / 2 / job->radius);
}

static bool add_drill(drilling *job, const bore *hole, pyr_error *error)
{
    double r = job->radius, top = hole->length + r;
    const pyr_vec2 profile[] = {{0, -r}, {r, -r}, {r, top}, {0, top}};
    pyr_transform place = pyr_transform_then(
        pyr_transform_inverse(pyr_rotation_upright(hole->axis)), pyr_translation(hole->start));
    pyr_mesh drill = {0};
    bool ok = pyr_mesh_add_lathe(&drill, profile, PYR_COUNT_OF(profile), SIDES, error);
    ok = ok && pyr_mesh_append_tagged(&job->drills, &drill, &place, PYR_TAG_MADE, error);
    pyr_mesh_destroy(&drill);
    return ok;
}

/* The second hole lets air in while the first drains. */
static bool plan_cavity(drilling *job, const pyr_shell *cavity, size_t *holes, pyr_error *error)
{
    pyr_ranked *lowest = PYR_ALLOC(cavity->count, pyr_ranked);
    if (!lowest)
        return pyr_no_memory(error);
    for (uint32_t i = 0; i < cavity->count; i++) {
        uint32_t triangle = job->components.order[cavity->first + i];
        pyr_facet facet = pyr_facet_of(job->bvh.mesh, triangle);
        lowest[i] = (pyr_ranked){-pyr_dot(pyr_facet_centre(&facet), job->down), triangle};
    }
    pyr_rank(lowest, cavity->count);
    double spacing = pyr_max(SPACING * pyr_box_longest(cavity->box), MIN_SPACING * job->radius);
    bore found[2];
    bool ok = true;
    for (size_t i = 0; ok && *holes < 2 && i < cavity->count; i++)
        if (try_bore(job, lowest[i].index, &found[*holes]) &&
            (*holes == 0 || pyr_distance(found[0].start, found[1].start) >= spacing))
            ok = add_drill(job, &found[(*holes)++], error);
    free(lowest);
    return ok;
}

static bool plan_drains(drilling *job, pyr_drains *drains, pyr_error *error)
{
    const pyr_mesh *mesh = job->bvh.mesh;
    for (size_t s = 0; s < job->components.shells.count; s++) {
        pyr_shell *shell = &job->components.shells.items[s];
        const uint32_t *triangles = job->components.order + shell->first;
        size_t holes = 0;
        if (shell->volume >= 0 || mesh->triangles.items[triangles[0]].tag != PYR_TAG_MADE)
            continue;
        if (!plan_cavity(job, shell, &holes, error))
            return false;
        drains->holes += holes;
        drains->filled += holes == 0;
        shell->dropped = holes == 0;
    }
    return true;
}

bool pyr_drill_drains(pyr_mesh *mesh, pyr_vec3 down, double diameter, pyr_drains *drains,
                      pyr_error *error)
{
    drilling job = {.down = down, .radius = diameter / 2};
    pyr_mesh drilled = {0};
    bool ok = pyr_components_find(&job.components, mesh, error);
    if (ok && job.components.shells.count > 1)
        ok = pyr_bvh_build(&job.bvh, mesh, error) && plan_drains(&job, drains, error);
    ok = ok && pyr_mesh_drop_shells(mesh, &job.components, error);
    if (ok && job.drills.triangles.count > 0) {
        ok = pyr_mesh_subtract(mesh, &job.drills, &drilled, error);
        pyr_mesh_destroy(mesh);
        *mesh = drilled;
    }
    pyr_bvh_destroy(&job.bvh);
    pyr_components_destroy(&job.components);
    pyr_mesh_destroy(&job.drills);
    return ok;
}
