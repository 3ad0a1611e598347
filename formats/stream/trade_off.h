/* "trade-off" records: the best plan that was found for each number of parts of one solid. */
#ifndef PYR_FORMATS_STREAM_TRADE_OFF_H
#define PYR_FORMATS_STREAM_TRADE_OFF_H

#include "formats/stream/stream.h"
#include "libcore/cut/findings.h"
#include "libcore/print/part.h"

#define PYR_TRADE_OFF_RECORD "trade-off"

bool pyr_stream_add_trade_off(pyr_stream *stream, const pyr_part *solid,
                              const pyr_findings *findings, pyr_error *error);

/* Notes the plans with fewer and with more parts than the chosen one, if there are any. */
bool pyr_stream_note_neighbours(pyr_stream *stream, const pyr_part *solid,
                                const pyr_findings *findings, pyr_error *error);

#endif
