/* The "pile" record, and the "figures" record that holds what is known about it. */
#ifndef PYR_STREAM_PILE_H
#define PYR_STREAM_PILE_H

#include "formats/stream/stream.h"
#include "libcore/print/part.h"

/* Reads the pile: each part is placed once and rigidly, and no plate is empty. If there is none,
 * the message says which stages are missing. */
bool pyr_stream_get_pile(const pyr_stream *stream, pyr_pile *pile, pyr_error *error);

/* Replaces the pile, keeping unknown keys, and drops the figures of the old one. */
bool pyr_stream_put_pile(pyr_stream *stream, const pyr_pile *pile, pyr_error *error);

/* A "plan" record is a pile that a decomposer proposes. Packers take it if it beats their own. */
bool pyr_stream_get_plan(const pyr_stream *stream, pyr_pile *plan, pyr_error *error);
bool pyr_stream_put_plan(pyr_stream *stream, const pyr_pile *plan, pyr_error *error);

/* The figure that tells which scorer gave the "score". Scores of two scorers do not compare. */
#define PYR_SCORER_FIGURE "scorer_id"

/* `value` receives NaN if the stream has no figure of this name. */
bool pyr_stream_get_figure(const pyr_stream *stream, const char *name, double *value,
                           pyr_error *error);
bool pyr_stream_put_figure(pyr_stream *stream, const char *name, double value, pyr_error *error);

#endif
