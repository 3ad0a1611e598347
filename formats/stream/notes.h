/* "note" records: what a stage has to tell the user. As records they survive the cache and reach
 * the report. A note names its file by index, since cached records must hold no file name. */
#ifndef PYR_STREAM_NOTES_H
#define PYR_STREAM_NOTES_H

#include "formats/stream/stream.h"
#include "libcore/base/table.h"

#define PYR_NOTE_SIZE 1536

/* `source` is PYR_NONE for a note about the whole job. */
bool pyr_stream_add_note(pyr_stream *stream, uint32_t source, pyr_error *error, const char *format,
                         ...) PYR_PRINTF(4, 5);

/* The note as one line, "FILE: text". Empty if it has no text; false when memory runs out. */
bool pyr_note_line(const pyr_stream *stream, const pyr_record *note, char line[PYR_NOTE_SIZE]);

#endif
