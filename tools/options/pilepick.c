#include "tools/options/programs.h"

static const tool_option options[] = {
    {"by", TOOL_TEXT, "FIGURE",
     .help = "the figure to choose by (fewest plates, then sliced_grams or score)"},
    {"highest", TOOL_FLAG, .help = "the highest figure wins, not the lowest", .alias = "most"},
    {0}};

const tool_program tool_pilepick = {
    .name = "pilepick",
    .usage = "[OPTION...] [PILE...] > PILE",
    .summary = "Keeps the best of several piles, from files or one after another on stdin.",
    .options = options,
    .takes_operands = true};
