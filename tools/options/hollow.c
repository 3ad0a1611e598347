#include "tools/options/programs.h"

static const tool_option options[] = {
    {"wall", TOOL_NUMBER, "MM", "hollow the model, and keep a wall this thick", .min = 0.1,
     .max = 1000},
    {"drain", TOOL_NUMBER, "MM", "the diameter of a hollow part's drain holes, or 0 for none (3)",
     .min = 0, .max = 100},
    {"no-drains", TOOL_FLAG, .help = "leave cavities sealed, for a decomposer to open",
     .traits = TOOL_PRIVATE},
    {"drains-only", TOOL_FLAG, .help = "only drill the cavities that are still sealed",
     .traits = TOOL_PRIVATE},
    {0},
};

const tool_program tool_hollow = {
    .name = "hollow",
    .usage = "--wall MM [OPTION]... [MODEL]...",
    .summary = "Keep only a wall of each solid, and drill drain holes into sealed cavities.",
    .options = options,
    .import_options = tool_import_options,
};
