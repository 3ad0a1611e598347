#include "tools/common/inspect.h"

#include "formats/stream/parts.h"
#include "formats/stream/pile.h"
#include "libcore/mesh/topology.h"
#include "libcore/print/pile_check.h"

static bool check_one_body(const pyr_part *part, pyr_error *error)
{
    pyr_meshes bodies = {0};
    bool ok =
        part->together ||
        (pyr_mesh_bodies(&part->mesh, &bodies, error) &&
         (bodies.count == 1 || pyr_fail(error, "it is %zu loose bodies, not one", bodies.count)));
    pyr_meshes_destroy(&bodies);
    return ok;
}

bool tool_inspect(const pyr_stream *stream, const pyr_runtime *runtime, tool_findings *findings,
                  pyr_error *error)
{
    pyr_parts parts = {0};
    pyr_pile pile = {0};
    bool ok = pyr_stream_get_solids(stream, &parts, error);
    *findings = (tool_findings){.parts = parts.count};
    for (size_t i = 0; ok && i < parts.count; i++) {
        findings->volume += pyr_mesh_volume(&parts.items[i].mesh);
        ok = check_one_body(&parts.items[i], error) ||
             pyr_stream_blame_part(stream, &parts, i, error);
    }
    if (ok && pyr_stream_count(stream, "pile")) {
        ok = pyr_stream_get_pile(stream, &pile, error) &&
             pyr_pile_check(&parts, &pile, &stream->settings, runtime, error);
        findings->plates = pyr_pile_plates(&pile);
    }
    PYR_LIST_FREE(&pile);
    pyr_parts_destroy(&parts);
    return ok;
}
