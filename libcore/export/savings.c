#include "libcore/export/savings.h"

#include "libcore/print/models.h"

static bool estimate_mesh(const pyr_mesh *mesh, const pyr_settings *settings,
                          pyr_estimate *estimate, pyr_error *error)
{
    pyr_prices prices = pyr_prices_for(settings);
    pyr_measures measures = {0};
    if (mesh->triangles.count && !pyr_mesh_measure(mesh, NULL, &prices, 0, &measures, error))
        return false;
    *estimate = pyr_estimate_of(&prices, &measures);
    return true;
}

bool pyr_plate_estimate(const pyr_plate *plate, const pyr_settings *settings,
                        pyr_estimate *estimate, pyr_error *error)
{
    pyr_mesh joined = {0};
    bool ok =
        pyr_plate_join(plate, &joined, error) && estimate_mesh(&joined, settings, estimate, error);
    pyr_mesh_destroy(&joined);
    return ok;
}

bool pyr_upright_estimate(const pyr_parts *parts, const pyr_settings *settings,
                          pyr_estimate *estimate, pyr_error *error)
{
    *estimate = (pyr_estimate){0};
    pyr_models models = {0};
    bool ok = pyr_models_find(parts, &models, error);
    for (size_t i = 0; ok && i < models.count; i++) {
        pyr_mesh surface = {0};
        pyr_estimate one = {0};
        ok = pyr_model_surface(parts, &models, i, &surface, error) &&
             estimate_mesh(&surface, settings, &one, error);
        *estimate = pyr_estimate_sum(*estimate, one);
        pyr_mesh_destroy(&surface);
    }
    free(models.of);
    return ok;
}
