#include "tools/options/programs.h"

#define MAX_MEGABYTES 1e9

static const tool_option options[] = {
    {"list", TOOL_FLAG, .help = "list the entries, the longest unused first"},
    {"trim", TOOL_NUMBER, "MB", "remove the longest unused until this much is left",
     .max = MAX_MEGABYTES},
    {"clear", TOOL_FLAG, .help = "remove all entries"},
    {0}};

const tool_program tool_pyrcache = {.name = "pyrcache",
                                    .usage = "[--list | --trim MB | --clear]",
                                    .summary = "Shows, trims or clears the stages' cache.",
                                    .options = options};
