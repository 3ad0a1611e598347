#include "libcore/print/flat_faces.h"

#include "libcore/mesh/hull.h"

/* A flat face has at least this fraction of the surface. */
#define FLAT_FRACTION 0.004
#define PARALLEL_COSINE 0.99995

static double area_facing(const pyr_mesh *mesh, pyr_vec3 normal)
{
    double area = 0;
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        pyr_vec3 vector = pyr_mesh_area_vector(mesh, t);
        double along = pyr_dot(vector, normal);
        if (along > 0 && along * along > PARALLEL_COSINE * pyr_dot(vector, vector))
            area += along;
    }
    return area;
}

bool pyr_flat_faces_find(const pyr_mesh *mesh, pyr_flat_faces *flats, pyr_error *error)
{
    size_t count;
    double surface = pyr_mesh_area(mesh);
    flats->count = 0;
    if (!pyr_mesh_flats(mesh, flats->normals, PYR_MAX_FLATS, &count, error))
        return false;
    while (flats->count < count &&
           area_facing(mesh, flats->normals[flats->count]) >= FLAT_FRACTION * surface)
        flats->count++;
    return true;
}

/* A triangle's area vector, turned to the plane's side, if it lies near the plane; else zero. */
static pyr_vec3 area_near(const pyr_mesh *mesh, size_t t, pyr_plane plane, double reach,
                          double cosine)
{
    for (int k = 0; k < 3; k++)
        if (fabs(pyr_plane_height(plane, pyr_mesh_corner(mesh, t, k))) <= reach) {
            pyr_vec3 vector = pyr_mesh_area_vector(mesh, t);
            double along = pyr_dot(vector, plane.normal);
            if (fabs(along) >= cosine * pyr_length(vector))
                return pyr_scale(vector, along < 0 ? -1 : 1);
            break;
        }
    return (pyr_vec3){0, 0, 0};
}

bool pyr_plane_snap(pyr_plane *plane, const pyr_mesh *mesh, double reach, double angle)
{
    double largest = 0, cosine = cos(angle), area = 0;
    pyr_plane flat = *plane;
    for (size_t t = 0; t < mesh->triangles.count; t++) {
        pyr_vec3 vector = area_near(mesh, t, *plane, reach, cosine);
        if (pyr_dot(vector, vector) > largest) {
            largest = pyr_dot(vector, vector);
            flat.normal = pyr_unit(vector);
            flat.offset = pyr_dot(flat.normal, pyr_mesh_corner(mesh, t, 0));
        }
    }
    /* One triangle of a curved surface is no flat: a second must lie in its plane. */
    for (size_t t = 0; largest > 0 && t < mesh->triangles.count; t++)
        area += pyr_length(area_near(mesh, t, flat, reach / 100, PARALLEL_COSINE));
    if (area <= 1.3 * sqrt(largest) || area < FLAT_FRACTION * pyr_mesh_area(mesh))
        return false;
    *plane = flat;
    return true;
}
