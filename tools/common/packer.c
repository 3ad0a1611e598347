#include "tools/common/packer.h"

#include "formats/plugin/scorer.h"
#include "formats/stream/parts.h"
#include "formats/stream/pile.h"
#include "formats/stream/poses.h"
#include "libcore/print/pile_check.h"

static bool open_scorer(tool_packer *self, pyr_error *error)
{
    const char *name = tool_text(self->tool, "scorer", NULL);
    const char *argument = tool_text(self->tool, "scorer-arg", NULL);
    if (name)
        return pyr_scorer_open(&self->scorer, name, argument, PYR_SCORE_PILES, error);
    self->scorer = pyr_scorer_default(&self->stream->settings);
    return !argument || pyr_fail(error, "--scorer-arg needs a plug-in as --scorer");
}

static bool get_poses(tool_packer *self, pyr_error *error)
{
    const pyr_stream *stream = self->stream;
    if (pyr_stream_next(stream, "poses", NULL) || !pyr_stream_next(stream, "pile", NULL))
        return pyr_stream_get_poses(stream, &self->parts, &self->poses, error);
    pyr_voxel_options options = pyr_voxel_defaults();
    uint32_t culprit;
    bool ok = pyr_voxelize(&self->parts, &stream->settings, &options, &self->tool->runtime,
                           &self->poses, &culprit, error);
    return culprit == PYR_NONE ? ok : pyr_stream_blame_part(stream, &self->parts, culprit, error);
}

bool tool_packer_open(tool_packer *self, tool *program, pyr_stream *stream, pyr_error *error)
{
    *self = (tool_packer){.tool = program, .stream = stream, .options = pyr_pack_defaults()};
    self->options.scorer = &self->scorer;
    self->options.kernel = (pyr_kernel_kind)tool_integer(program, "kernel", PYR_KERNEL_AUTO);
    return open_scorer(self, error) && pyr_stream_get_parts(stream, &self->parts, error) &&
           get_poses(self, error);
}

void tool_packer_close(tool_packer *self)
{
    PYR_LIST_FREE(&self->best);
    pyr_scorer_close(&self->scorer);
    pyr_poses_destroy(&self->poses);
    pyr_parts_destroy(&self->parts);
}

bool tool_packer_offer(tool_packer *self, pyr_pile *pile, bool foreign, pyr_error *error)
{
    const pyr_settings *settings = &self->stream->settings;
    if (pyr_pile_equal(pile, &self->best))
        return true;
    /* Thin supports need fine rays; with powder there are none. */
    double pitch = self->poses.voxel / (settings->process == PYR_FDM ? 2 : 1);
    pyr_pile_rating rating;
    if (!pyr_pile_rate(&self->parts, pile, settings, &self->scorer, pitch, &rating, error))
        return false;
    if (self->best.count > 0 && !pyr_rating_is_better(&rating, &self->rating))
        return true;
    pyr_error fault;
    if (foreign && !pyr_pile_check(&self->parts, pile, settings, &self->tool->runtime, &fault)) {
        tool_detail(self->tool, "a pile from an earlier stage is left aside: %s", fault.message);
        return true;
    }
    pyr_pile loser = self->best;
    self->best = *pile;
    self->rating = rating;
    *pile = loser;
    return true;
}

/* Offers the pile in a record of this type, if there is one. */
static bool offer_record(tool_packer *self, const char *type,
                         bool (*get)(const pyr_stream *, pyr_pile *, pyr_error *), pyr_error *error)
{
    pyr_pile pile = {0};
    bool ok = !pyr_stream_next(self->stream, type, NULL) ||
              (get(self->stream, &pile, error) && tool_packer_offer(self, &pile, true, error));
    PYR_LIST_FREE(&pile);
    return ok;
}

bool tool_packer_pack(tool_packer *self, bool keep_given, pyr_error *error)
{
    pyr_packing packing = {0};
    pyr_error leftovers = {""};
    bool ok = pyr_pack(&self->poses, &self->stream->settings, &self->options, &self->tool->runtime,
                       &packing, &leftovers)
                  ? tool_packer_offer(self, &packing.pile, false, error)
                  : packing.unplaced > 0 || pyr_fail(error, "%s", leftovers.message);
    PYR_LIST_FREE(&packing.pile);
    return ok && offer_record(self, "plan", pyr_stream_get_plan, error) &&
           (!keep_given || offer_record(self, "pile", pyr_stream_get_pile, error)) &&
           (self->best.count > 0 || pyr_fail(error, "%s", leftovers.message));
}

bool tool_packer_write(tool_packer *self, pyr_error *error)
{
    const pyrpack_pile *totals = &self->rating.totals;
    const struct {
        const char *name;
        double value;
    } figures[] = {{"score", self->rating.score},
                   {"plates", totals->plates},
                   {"height", totals->height},
                   {"total_height", totals->total_height},
                   {"support_volume", totals->air},
                   {"estimated_grams", totals->grams},
                   {"estimated_support_grams", totals->support_grams},
                   {"estimated_minutes", totals->minutes}};
    bool ok = pyr_stream_put_pile(self->stream, &self->best, error);
    for (size_t i = 0; ok && i < PYR_COUNT_OF(figures); i++)
        ok = !isfinite(figures[i].value) ||
             pyr_stream_put_figure(self->stream, figures[i].name, figures[i].value, error);
    tool_detail(self->tool, "score %.6g, %u plate%s, %.2f mm high, %u stacked", self->rating.score,
                (unsigned)totals->plates, totals->plates == 1 ? "" : "s", totals->height,
                (unsigned)totals->stacked);
    return ok;
}
