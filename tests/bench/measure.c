/* Prints the measures and the estimate of a model as it lies, as JSON, for fit_estimate.py. */
#include <stdio.h>

#include "formats/stream/parts.h"
#include "libcore/print/estimate.h"
#include "tools/common/import.h"
#include "tools/options/programs.h"

static void print_list(const char *name, const pyr_measures *list)
{
    printf("\"%s\": [", name);
    for (int m = 0; m < PYR_MEASURE_COUNT; m++)
        printf("%.9g%s", list->of[m], m + 1 < PYR_MEASURE_COUNT ? ", " : "], ");
}

static bool run(tool *self, const void *context, pyr_error *error)
{
    pyr_stream stream = pyr_stream_create();
    pyr_parts parts = {0};
    pyr_mesh all = {0};
    pyr_measures measures;
    (void)context;
    bool ok =
        tool_read_models(self, &stream, error) && pyr_stream_get_parts(&stream, &parts, error);
    for (size_t i = 0; ok && i < parts.count; i++)
        ok = pyr_mesh_append(&all, &parts.items[i].mesh, NULL, error);
    pyr_prices prices = pyr_prices_for(&stream.settings);
    ok = ok && pyr_mesh_measure(&all, NULL, &prices, 0, &measures, error);
    if (ok) {
        pyr_estimate estimate = pyr_estimate_of(&prices, &measures);
        putchar('{');
        print_list("measures", &measures);
        printf("\"grams\": %g, \"support_grams\": %g, \"minutes\": %g}\n", estimate.grams,
               estimate.support_grams, estimate.minutes);
    }
    pyr_mesh_destroy(&all);
    pyr_parts_destroy(&parts);
    pyr_stream_destroy(&stream);
    return ok;
}

int main(int argc, char **argv)
{
    const tool_program program = {.name = "measure",
                                  .usage = "[OPTION...] MODEL",
                                  .summary = "Prints what the estimate measures.",
                                  .import_options = tool_import_options};
    return tool_main(&program, argc, argv, run, NULL);
}
