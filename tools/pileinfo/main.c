/* pileinfo: shows, checks and converts streams. */
#include "formats/stream/jsonl.h"
#include "formats/stream/settings.h"
#include "tools/common/filter.h"
#include "tools/common/inspect.h"
#include "tools/common/streams.h"
#include "tools/options/programs.h"
#include "tools/pileinfo/summary.h"

#define SUMMARY_DIGITS 10

static bool check(tool *self, const pyr_stream *stream, pyr_text *text, pyr_error *error)
{
    tool_findings found;
    if (!tool_inspect(stream, &self->runtime, &found, error))
        return false;
    if (tool_has(self, "json") || tool_has(self, "jsonl") || tool_has(self, "quiet"))
        return true;
    pyr_text_printf(text, "ok: %zu watertight part%s", found.parts, found.parts == 1 ? "" : "s");
    if (found.plates)
        pyr_text_printf(text, " on %zu plate%s, inside the printer and %g mm apart", found.plates,
                        found.plates == 1 ? "" : "s", stream->settings.gap);
    pyr_text_put(text, "\n");
    return true;
}

static bool summarise(tool *self, const pyr_stream *stream, pyr_text *text, pyr_error *error)
{
    json_t *summary = NULL;
    bool ok = summary_make(stream, &summary, error);
    if (ok && tool_has(self, "json")) {
        pyr_json_print(summary, JSON_INDENT(2) | JSON_REAL_PRECISION(SUMMARY_DIGITS), text);
    } else if (ok) {
        pyr_text_put(text, text->bytes.count ? "\n" : "");
        summary_print(summary, text);
    }
    json_decref(summary);
    return ok;
}

static bool spell_out(const pyr_stream *stream, pyr_text *text, pyr_error *error)
{
    pyr_text packed = {0};
    bool ok = pyr_stream_pack(stream, &packed, error) &&
              pyr_jsonl_write(packed.bytes.items, packed.bytes.count, text, error);
    PYR_LIST_FREE(&packed.bytes);
    return ok;
}

static bool show(tool *self, pyr_stream *stream, const char *name, void *text, pyr_error *error)
{
    (void)name;
    /* Here a setting asks "what if", so it need not agree with the stream's. */
    pyr_settings_merge(&stream->settings, &self->settings);
    if (tool_has(self, "check") && !check(self, stream, text, error))
        return false;
    if (tool_has(self, "jsonl"))
        return spell_out(stream, text, error);
    return (tool_has(self, "check") && !tool_has(self, "json")) ||
           summarise(self, stream, text, error);
}

static bool convert_back(tool *self, pyr_error *error)
{
    if (self->operands.count > 1)
        tool_usage_error(self, "--from-jsonl reads one file");
    pyr_bytes lines = {0};
    pyr_text packed = {0};
    pyr_stream stream = pyr_stream_create();
    tool_findings found;
    const char *path = self->operands.count ? self->operands.items[0] : "-";
    bool ok = tool_read_input(self, path, &lines, error);
    if (ok) {
        ok = pyr_jsonl_read((const char *)lines.items, lines.count, &packed, error) &&
             pyr_stream_parse(&stream, packed.bytes.items, packed.bytes.count, NULL, error);
        if (!ok)
            pyr_error_prefix(error, "%s", tool_input_name(path));
    }
    ok = ok && tool_merge_settings(self, &stream, error);
    if (ok && tool_has(self, "check"))
        ok = tool_inspect(&stream, &self->runtime, &found, error);
    ok = ok && tool_write_stream(self, &stream, error);
    pyr_stream_destroy(&stream);
    PYR_LIST_FREE(&packed.bytes);
    PYR_LIST_FREE(&lines);
    return ok;
}

static bool run(tool *self, const void *context, pyr_error *error)
{
    (void)context;
    if (tool_has(self, "json") + tool_has(self, "jsonl") + tool_has(self, "from-jsonl") > 1)
        tool_usage_error(self, "give only one of --json, --jsonl and --from-jsonl");
    if (tool_has(self, "from-jsonl"))
        return convert_back(self, error);
    pyr_text text = {0};
    bool ok = tool_visit_streams(self, show, &text, error) && tool_print(&text, error);
    PYR_LIST_FREE(&text.bytes);
    return ok;
}

int main(int argc, char **argv)
{
    return tool_main(&tool_pileinfo, argc, argv, run, NULL);
}
