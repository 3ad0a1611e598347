/* The command line of each program. */
#ifndef TOOL_PROGRAMS_H
#define TOOL_PROGRAMS_H

#include "tools/options/option.h"

/* Taken by every program that reads model files. */
extern const tool_option tool_import_options[];

extern const tool_program tool_meshimport;
extern const tool_program tool_hollow;
extern const tool_program tool_pyrdecomp;
extern const tool_program tool_gridsplit;
extern const tool_program tool_addjoints;
extern const tool_program tool_voxelize;
extern const tool_program tool_dockpack;
extern const tool_program tool_tabusearch;
extern const tool_program tool_pilesettle;
extern const tool_program tool_pileslice;
extern const tool_program tool_pilepick;
extern const tool_program tool_pileexport;

extern const tool_program tool_pyrpack;
extern const tool_program tool_pileguard;
extern const tool_program tool_pileinfo;
extern const tool_program tool_pyrcache;

#endif
