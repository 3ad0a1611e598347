/* Meshes of several solids, in which a triangle's tag says whose it is. */
#ifndef PYR_MESH_TAGGED_H
#define PYR_MESH_TAGGED_H

#include "libcore/mesh/mesh.h"

/* pyr_mesh_append, giving all the new triangles one tag. */
static inline bool pyr_mesh_append_tagged(pyr_mesh *mesh, const pyr_mesh *from,
                                          const pyr_transform *transform, uint32_t tag,
                                          pyr_error *error)
{
    size_t first = mesh->triangles.count;
    if (!pyr_mesh_append(mesh, from, transform, error))
        return false;
    for (size_t t = first; t < mesh->triangles.count; t++)
        mesh->triangles.items[t].tag = tag;
    return true;
}

#endif
