/* tabusearch: parts with poses or a pile in, a pile that is no worse out. */
#include <stdio.h>

#include "libcore/pack/compact/compact.h"
#include "libcore/pack/dock/job.h"
#include "tools/common/packer.h"
#include "tools/options/programs.h"

/* With powder the last pass gains far more in a second than the search on voxels does. */
#define POWDER_WORK 0.5
#define POWDER_TIME_SHARE 0.05

static const double work_of_effort[] = {0.25, 1, 6};

static double seconds_left(const tool *self)
{
    return self->deadline - pyr_clock();
}

static void print_round(void *user, const pyr_round *round)
{
    char moved[32] = "-";
    if (round->moved != PYR_NONE)
        snprintf(moved, sizeof moved, "%u", (unsigned)round->moved + 1);
    pyr_progress(user, "", 1);
    fprintf(stderr, "round %d %s moved %s unplaced %zu plates %zu score %.6g best %.6g%s\n",
            round->number, round->phase, moved, round->unplaced, round->plates, round->score,
            round->best_score, round->new_best ? " *" : "");
}

static void read_options(tool *self, pyr_pack_options *options)
{
    options->search = (pyr_search_kind)tool_integer(self, "search", PYR_SEARCH_FULL);
    options->seed = (uint64_t)tool_integer(self, "seed", 1);
    options->work *= work_of_effort[tool_integer(self, "effort", 1)];
    options->until_stopped = tool_has(self, "time-limit");
    options->tabu_size = tool_integer(self, "tabu-size", options->tabu_size);
    options->candidates = tool_integer(self, "candidates", options->candidates);
    options->diversify_after = tool_integer(self, "diversify-after", options->diversify_after);
    options->stop_after = tool_integer(self, "stop-after", options->stop_after);
    options->trace = tool_has(self, "trace") ? print_round : NULL;
    options->user = &self->runtime;
}

/* Searches on the voxels, and leaves most of the time to the last pass if that can use it. */
static bool search(tool_packer *packer, bool settles, pyr_error *error)
{
    tool *self = packer->tool;
    double deadline = self->deadline;
    if (settles && packer->stream->settings.process == PYR_POWDER) {
        packer->options.work *= POWDER_WORK;
        if (deadline > 0)
            self->deadline -= (1 - POWDER_TIME_SHARE) * pyr_max(seconds_left(self), 0);
    }
    bool ok = tool_packer_pack(packer, true, error);
    self->deadline = deadline;
    return ok;
}

/* The last pass knows only heights, so the scorer has the last word on what it leaves. */
static bool settle(tool_packer *packer, pyr_error *error)
{
    tool *self = packer->tool;
    pyr_compact_options options = pyr_compact_defaults();
    options.seed = packer->options.seed;
    options.work *= work_of_effort[tool_integer(self, "effort", 1)];
    options.keep_rotations = tool_has(self, "keep-turns");
    options.support_room = PYR_SUPPORT_ROOM;
    if (self->deadline > 0)
        options.seconds = pyr_max(seconds_left(self), 1e-3);

    pyr_pile pile = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < packer->best.count; i++)
        ok = PYR_PUSH(&pile, packer->best.items[i]) || pyr_no_memory(error);
    ok = ok &&
         pyr_compact(&packer->parts, &packer->stream->settings, &options, &self->runtime, &pile,
                     error) &&
         tool_packer_offer(packer, &pile, false, error);
    PYR_LIST_FREE(&pile);
    return ok;
}

static bool improve(tool *self, pyr_stream *stream, const void *context, pyr_error *error)
{
    tool_packer packer;
    (void)context;
    tool_catch_interrupt();
    bool ok = tool_packer_open(&packer, self, stream, error);
    read_options(self, &packer.options);
    bool settles = packer.options.search == PYR_SEARCH_FULL && !tool_has(self, "no-settle");
    ok = ok && search(&packer, settles, error);
    if (ok && settles && (stream->settings.process == PYR_POWDER || packer.rating.totals.stacked))
        ok = settle(&packer, error);
    ok = ok && tool_packer_write(&packer, error);
    tool_packer_close(&packer);
    return ok;
}

int main(int argc, char **argv)
{
    static const tool_step step = {
        .program = &tool_tabusearch, .relies = PYR_ALL_SETTINGS, .run = improve};
    return tool_filter_main(&step, argc, argv);
}
