#include "tools/common/slicer.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "formats/io/file.h"
#include "formats/slicer/prusa.h"
#include "tools/common/process.h"

enum { PROFILE, MODEL, GCODE, UNFINISHED_GCODE, FILE_COUNT };

/* Static, since a signal handler removes them. */
static char folder[PATH_MAX], paths[FILE_COUNT][PATH_MAX + 32];

char *tool_find_slicer(const tool *self, pyr_error *error)
{
    char *path = tool_find_program(tool_text(self, "slicer", "prusa-slicer"), error);
    if (!path && !tool_has(self, "slicer"))
        pyr_error_set(error, "cannot find prusa-slicer: install it, or name it with --slicer");
    return path;
}

static void remove_folder(void)
{
    for (int i = 0; i < FILE_COUNT; i++)
        unlink(paths[i]);
    rmdir(folder);
}

static void remove_and_die(int number)
{
    remove_folder();
    signal(number, SIG_DFL);
    raise(number);
}

static bool make_folder(tool_slice_format format, pyr_error *error)
{
    char *pattern = tool_temporary_pattern();
    if (!pattern)
        return pyr_no_memory(error);
    snprintf(folder, sizeof folder, "%s", pattern);
    free(pattern);
    if (!mkdtemp(folder))
        return pyr_fail(error, "cannot make a temporary folder: %s", strerror(errno));
    const char *names[FILE_COUNT] = {"profile.ini",
                                     format == TOOL_SLICE_3MF ? "plate.3mf" : "model.stl",
                                     "out.gcode", "out.gcode.tmp"};
    for (int i = 0; i < FILE_COUNT; i++)
        snprintf(paths[i], sizeof paths[i], "%s/%s", folder, names[i]);
    static const int fatal[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < PYR_COUNT_OF(fatal); i++)
        if (signal(fatal[i], remove_and_die) == SIG_IGN)
            signal(fatal[i], SIG_IGN);
    return true;
}

static bool call_slicer(const char *slicer, pyr_estimate *measured, pyr_error *error)
{
    const char *words[] = {slicer,           "--load",   paths[PROFILE], "--dont-arrange",
                           "--export-gcode", "--output", paths[GCODE],   paths[MODEL]};
    tool_command command = {0};
    for (size_t i = 0; i < PYR_COUNT_OF(words); i++)
        tool_command_add(&command, "%s", words[i]);
    int chatter = -1, complaints = -1;
    pid_t child;
    bool ok = tool_open_spool(&chatter, error) && tool_open_spool(&complaints, error) &&
              tool_spawn(&command,
                         (tool_wiring){.input = chatter, .output = chatter, .errors = complaints},
                         &child, error);
    if (ok) {
        int status = tool_wait(child);
        ok = status == 0 ? pyr_prusa_read_gcode(paths[GCODE], measured, error) ||
                               pyr_fail_in(error, "the slicer")
                         : tool_fail_with_status(error, "the slicer", status);
        char said[256];
        tool_last_line(complaints, said, sizeof said);
        pyr_error cause = *error;
        if (!ok && *said)
            pyr_error_set(error, "%s: %s", cause.message, said);
    }
    tool_close(&chatter);
    tool_close(&complaints);
    tool_command_destroy(&command);
    return ok;
}

bool tool_slice(const char *slicer, const pyr_bytes *profile, const pyr_bytes *model,
                tool_slice_format format, pyr_estimate *measured, pyr_error *error)
{
    if (!make_folder(format, error))
        return false;
    bool ok = pyr_write_file(paths[PROFILE], profile->items, profile->count, error) &&
              pyr_write_file(paths[MODEL], model->items, model->count, error);
    if (!ok)
        pyr_error_prefix(error, "%s", folder);
    ok = ok && call_slicer(slicer, measured, error);
    remove_folder();
    return ok;
}
