#include "tools/options/gridsplit.h"

#include <ctype.h>

#include "libcore/print/part.h"
#include "tools/options/programs.h"

bool tool_parse_tiles(const char *text, int count[3], pyr_error *error)
{
    const char *next = text;
    long total = 1;
    for (int axis = 0; axis < 3; axis++, next++) {
        for (count[axis] = 0; isdigit((unsigned char)*next) && count[axis] <= PYR_MAX_PARTS; next++)
            count[axis] = 10 * count[axis] + (*next - '0');
        total *= count[axis];
        if (total > PYR_MAX_PARTS)
            return pyr_fail(error, "there can be at most %d tiles", PYR_MAX_PARTS);
        if (total == 0 || *next != (axis < 2 ? 'x' : '\0'))
            return pyr_fail(error, "expected three whole numbers from 1, such as 2x1x3");
    }
    return true;
}

static bool check_tiles(const char *text, pyr_error *error)
{
    int count[3];
    return tool_parse_tiles(text, count, error);
}

static const tool_option options[] = {
    {"tiles", TOOL_TEXT, "XxYxZ", .help = "this many tiles along each axis (as few as fit)",
     .check = check_tiles},
    {"tile-margin", TOOL_NUMBER, "MM", .help = "keep tiles this much shorter than what fits (0)",
     .max = 1000},
    {0}};

const tool_program tool_gridsplit = {
    .name = "gridsplit",
    .usage = "[OPTION...] [MODEL...] > PARTS",
    .summary = "Cuts each solid into equal tiles that fit the printer. Reads model files, or a "
               "model or a stream on stdin.",
    .options = options,
    .import_options = tool_import_options};
