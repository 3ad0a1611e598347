#include "libcore/joints/face.h"

#define APART_MM 0.02      /* faces that are further apart do not meet */
#define FACING (-0.999998) /* the cosine of 0.1° short of opposite */
#define ALIKE 1e-5         /* faces that differ by this fraction of their size are the same */
#define GRAZE_MM2 1e-4

void pyr_face_measure(pyr_face *face)
{
    pyr_vec3 sum = {0, 0, 0}, moment = {0, 0, 0};
    double weight = 0;
    face->box = pyr_box_empty();
    for (size_t i = 0; i < face->count; i++) {
        pyr_vec3 area = pyr_mesh_area_vector(face->mesh, face->triangles[i]);
        double size = pyr_length(area);
        sum = pyr_add(sum, area);
        weight += size;
        for (int k = 0; k < 3; k++) {
            pyr_vec3 corner = pyr_mesh_corner(face->mesh, face->triangles[i], k);
            moment = pyr_step(moment, corner, size / 3);
            face->box = pyr_box_with(face->box, corner);
        }
    }
    face->normal = pyr_unit(sum);
    face->area = pyr_length(sum);
    face->centre = pyr_scale(moment, weight > 0 ? 1 / weight : 0);
}

static bool are_alike(const pyr_face *a, const pyr_face *b)
{
    double slack = ALIKE * pyr_box_longest(a->box);
    return fabs(a->area - b->area) <= ALIKE * a->area &&
           pyr_distance(a->centre, b->centre) <= slack &&
           pyr_distance(a->box.min, b->box.min) <= slack &&
           pyr_distance(a->box.max, b->box.max) <= slack;
}

static bool overlap(const pyr_face *a, const pyr_face *b, pyr_patch *shared, bool *touched_a,
                    bool *touched_b, pyr_error *error)
{
    pyr_transform flat = pyr_rotation_upright(a->normal), back = pyr_transform_inverse(flat);
    pyr_box *boxes = PYR_ALLOC(b->count, pyr_box);
    if (!boxes)
        return pyr_no_memory(error);
    for (size_t j = 0; j < b->count; j++) {
        pyr_polygon other = pyr_polygon_of(b->mesh, b->triangles[j], &flat);
        boxes[j] = pyr_polygon_box(&other);
    }
    for (size_t i = 0; i < a->count; i++) {
        pyr_polygon own = pyr_polygon_of(a->mesh, a->triangles[i], &flat);
        pyr_box box = pyr_polygon_box(&own);
        for (size_t j = 0; j < b->count; j++) {
            if (!pyr_boxes_near(&box, &boxes[j], APART_MM))
                continue;
            pyr_polygon other = pyr_polygon_of(b->mesh, b->triangles[j], &flat);
            double before = shared->area;
            pyr_triangles_overlap(&own, &other, shared);
            if (touched_a && touched_b && shared->area > before + GRAZE_MM2)
                touched_a[i] = touched_b[j] = true;
        }
    }
    shared->moment = pyr_rotate(&back, shared->moment);
    free(boxes);
    return true;
}

bool pyr_faces_meet(const pyr_face *a, const pyr_face *b, pyr_patch *shared, bool *touched_a,
                    bool *touched_b, pyr_error *error)
{
    *shared = (pyr_patch){0};
    pyr_vec3 normal = a->area > b->area ? a->normal : b->normal;
    if (pyr_dot(a->normal, b->normal) > FACING || !pyr_boxes_near(&a->box, &b->box, APART_MM) ||
        fabs(pyr_dot(normal, pyr_sub(a->centre, b->centre))) > APART_MM)
        return true;
    if (!are_alike(a, b))
        return overlap(a, b, shared, touched_a, touched_b, error);
    *shared = (pyr_patch){a->area, pyr_scale(a->centre, a->area)};
    for (size_t i = 0; touched_a && i < a->count; i++)
        touched_a[i] = true;
    for (size_t j = 0; touched_b && j < b->count; j++)
        touched_b[j] = true;
    return true;
}
