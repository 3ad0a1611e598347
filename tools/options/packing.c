/* The command lines of voxelize, dockpack, tabusearch and pilesettle. */
#include "formats/plugin/scorer.h"
#include "tools/options/programs.h"

#define MAX_SECONDS 1e7
#define MAX_ROUNDS 1000000

// clang-format off
#define PACKER_OPTIONS                                                                             \
    {.name = "scorer", .kind = TOOL_PLUGIN, .value = "NAME", .check = pyr_scorer_check_name,       \
     .help = "what to keep low: support, filament, time, height, or a plug-in such as ./mine.so"}, \
    {.name = "scorer-arg", .kind = TOOL_TEXT, .value = "TEXT",                                     \
     .help = "handed to the scorer plug-in"},                                                      \
    {.name = "keep-orientations", .alias = "keep-turns", .kind = TOOL_FLAG,                        \
     .help = "rotate no part out of the orientations that voxelize gave it"}

#define DOCKING_OPTIONS                                                                            \
    {.name = "no-proposal", .kind = TOOL_FLAG,                                                     \
     .help = "discard the pile that the decomposer proposes"},                                     \
    {.name = "kernel", .kind = TOOL_CHOICE, .value = "auto|avx512|avx2|portable|reference",        \
     .traits = TOOL_KEYLESS, .help = "the inner loop of docking; all give the same pile"}

#define SEARCH_OPTIONS                                                                             \
    {.name = "effort", .kind = TOOL_CHOICE, .value = "quick|normal|thorough",                      \
     .help = "how much work to spend (normal)"},                                                   \
    {.name = "time-limit", .kind = TOOL_NUMBER, .value = "S", .min = 0, .max = MAX_SECONDS,        \
     .traits = TOOL_UNCACHED, .help = "search until S seconds after the start"},                   \
    {.name = "seed", .kind = TOOL_INTEGER, .value = "N", .min = 0, .max = INT32_MAX,               \
     .help = "of the random choices (1)"}

static const tool_option voxelize_options[] = {
    {.name = "voxel", .kind = TOOL_NUMBER, .value = "MM", .min = 0.001, .max = 1000,
     .help = "the side of a voxel (from the bed and the parts)"},
    {.name = "yaw-step", .alias = "turns", .kind = TOOL_NUMBER, .value = "DEGREES",
     .min = 1, .max = 360,
     .help = "the step between rotations about z (90, or less on a crowded bed)"},
    {.name = "hull-faces", .alias = "flats", .kind = TOOL_INTEGER, .value = "N",
     .min = 0, .max = 64,
     .help = "also lay a part on its tightest box and on the N largest faces of its convex hull; "
             "0 for neither"},
    {0}};

static const tool_option dockpack_options[] = {PACKER_OPTIONS, DOCKING_OPTIONS, {0}};

static const tool_option tabusearch_options[] = {
    PACKER_OPTIONS,
    DOCKING_OPTIONS,
    SEARCH_OPTIONS,
    {.name = "search", .kind = TOOL_CHOICE, .value = "full|published",
     .help = "published is the tabu search of Geng et al. and nothing else"},
    {.name = "tabu-size", .kind = TOOL_INTEGER, .value = "N", .min = 0, .max = MAX_ROUNDS,
     .help = "entries in the tabu list, for up to 20 parts (3)"},
    {.name = "candidates", .kind = TOOL_INTEGER, .value = "N", .min = 1, .max = MAX_ROUNDS,
     .help = "neighbours in the candidate set (4)"},
    {.name = "diversify-after", .kind = TOOL_INTEGER, .value = "N", .min = 0, .max = MAX_ROUNDS,
     .help = "rounds with no new best before random swaps (4)"},
    {.name = "stop-after", .kind = TOOL_INTEGER, .value = "N", .min = 0, .max = MAX_ROUNDS,
     .help = "rounds with no new best before the tabu search ends (10)"},
    {.name = "no-settle", .kind = TOOL_FLAG, .help = "do not compact the pile on the true meshes"},
    {.name = "settle-later", .kind = TOOL_FLAG, .traits = TOOL_PRIVATE,
     .help = "leave the compaction, and its part of the budget, to pilesettle"},
    {.name = "trace", .kind = TOOL_FLAG, .traits = TOOL_UNCACHED | TOOL_KEYLESS,
     .help = "print each round of the search on stderr"},
    {0}};

static const tool_option pilesettle_options[] = {PACKER_OPTIONS, SEARCH_OPTIONS, {0}};
// clang-format on

const tool_program tool_voxelize = {
    .name = "voxelize",
    .usage = "[OPTION]... <PARTS >POSES",
    .summary =
        "Adds the orientations that each part may take, as conservative voxels in depth maps.",
    .options = voxelize_options};

const tool_program tool_dockpack = {.name = "dockpack",
                                    .usage = "[OPTION]... <POSES >PILE",
                                    .summary =
                                        "Docks the parts onto plates one at a time, largest first.",
                                    .options = dockpack_options};

const tool_program tool_tabusearch = {
    .name = "tabusearch",
    .usage = "[OPTION]... <POSES-OR-PILE >PILE",
    .summary = "Searches for the best order of docking. A pile that it is given never gets worse.",
    .options = tabusearch_options};

const tool_program tool_pilesettle = {
    .name = "pilesettle",
    .usage = "[OPTION]... <PILE >PILE",
    .summary = "Compacts any packer's pile on the true meshes. The pile never gets worse.",
    .options = pilesettle_options};
