/* pilepick: keeps the best of several piles. */
#include <string.h>

#include "formats/stream/pile.h"
#include "tools/common/filter.h"
#include "tools/common/streams.h"
#include "tools/options/programs.h"

typedef struct {
    size_t plates;
    double value;
    double scorer_id; /* NaN if the pile does not say */
    pyr_process process;
} rank;

typedef struct {
    const char *figure; /* NULL until the first pile decides it */
    size_t count, winner;
    rank top;
    pyr_stream best;
} contest;

/* A score may be grams, minutes or millimetres. Piles that do not name their scorer are told
 * apart by their process alone. */
static bool scores_compare(rank a, rank b)
{
    return isnan(a.scorer_id + b.scorer_id) ? a.process == b.process : a.scorer_id == b.scorer_id;
}

/* The packers rank by plates first, and a score says nothing between piles on unequal numbers. */
static bool beats(const tool *self, rank a, rank b)
{
    bool plates_first = strcmp(tool_text(self, "by", "score"), "score") == 0;
    if (plates_first && a.plates != b.plates)
        return a.plates < b.plates;
    return tool_has(self, "highest") ? a.value > b.value : a.value < b.value;
}

static bool read_rank(const pyr_stream *stream, const char **figure, rank *own, pyr_error *error)
{
    pyr_pile pile = {0};
    bool is_pile = pyr_stream_get_pile(stream, &pile, error);
    *own = (rank){.plates = pyr_pile_plates(&pile), .process = stream->settings.process};
    PYR_LIST_FREE(&pile);
    double grams;
    if (!is_pile || !pyr_stream_get_figure(stream, "sliced_grams", &grams, error) ||
        !pyr_stream_get_figure(stream, PYR_SCORER_FIGURE, &own->scorer_id, error))
        return false;
    if (!*figure)
        *figure = isnan(grams) ? "score" : "sliced_grams";
    if (!pyr_stream_get_figure(stream, *figure, &own->value, error))
        return false;
    if (isnan(own->value))
        return pyr_fail(error, "it has no figure \"%s\": pileinfo lists those that it has",
                        *figure);
    return true;
}

static bool consider(tool *self, pyr_stream *stream, const char *name, void *context,
                     pyr_error *error)
{
    contest *state = context;
    rank own;
    if (!read_rank(stream, &state->figure, &own, error))
        return false;
    bool is_first = state->count++ == 0;
    if (!is_first && strcmp(state->figure, "score") == 0 && !scores_compare(own, state->top))
        return pyr_fail(error, "its score is from another scorer than that of the piles before: "
                               "choose --by a figure such as height or estimated_grams");
    tool_detail(self, "%s: %zu plate%s, %s %g", name, own.plates, own.plates == 1 ? "" : "s",
                state->figure, own.value);
    if (!is_first && !beats(self, own, state->top))
        return true;
    pyr_stream_destroy(&state->best);
    state->best = *stream;
    *stream = pyr_stream_create();
    state->top = own;
    state->winner = state->count;
    return true;
}

static bool run(tool *self, const void *context, pyr_error *error)
{
    (void)context;
    contest state = {.figure = tool_text(self, "by", NULL), .best = pyr_stream_create()};
    bool ok = tool_visit_streams(self, consider, &state, error);
    if (ok)
        tool_say(self, "kept pile %zu of %zu, with %s %g", state.winner, state.count, state.figure,
                 state.top.value);
    ok = ok && tool_merge_settings(self, &state.best, error);
    ok = ok && tool_write_stream(self, &state.best, error);
    pyr_stream_destroy(&state.best);
    return ok;
}

int main(int argc, char **argv)
{
    return tool_main(&tool_pilepick, argc, argv, run, NULL);
}
