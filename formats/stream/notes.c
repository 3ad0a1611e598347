#include "formats/stream/notes.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define TEXT_SIZE 1024

bool pyr_stream_add_note(pyr_stream *stream, uint32_t source, pyr_error *error, const char *format,
                         ...)
{
    char text[TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    pyr_clean_text(text, sizeof text, text, strlen(text));

    pyr_writer writer = {0};
    pyr_put_record(&writer, "note");
    if (source != PYR_NONE)
        pyr_put_int(&writer, "source", source);
    pyr_put_text(&writer, "text", text);
    return pyr_stream_add(stream, &writer, error);
}

bool pyr_note_line(const pyr_stream *stream, const pyr_record *note, char line[PYR_NOTE_SIZE])
{
    char text[TEXT_SIZE], name[PYR_NOTE_SIZE - TEXT_SIZE - 2] = "";
    uint32_t source;
    msgpack_unpacked tree;
    *line = '\0';
    bool ok = pyr_record_parse(note, &tree, NULL);
    bool has_text = ok && pyr_wire_text(pyr_wire_find(&tree.data, "text"), text, sizeof text);
    if (has_text && pyr_wire_index(pyr_wire_find(&tree.data, "source"), &source)) {
        const char *file = pyr_stream_source(stream, source);
        pyr_clean_text(name, sizeof name, file, strlen(file));
    }
    if (has_text)
        snprintf(line, PYR_NOTE_SIZE, "%s%s%s", name, *name ? ": " : "", text);
    msgpack_unpacked_destroy(&tree);
    return ok;
}
