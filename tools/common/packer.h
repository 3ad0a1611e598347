/* What dockpack and tabusearch share: a job read from a stream, and the best pile known for it. */
#ifndef TOOL_PACKER_H
#define TOOL_PACKER_H

#include "libcore/pack/order/pack.h"
#include "libcore/pack/rate.h"
#include "tools/common/filter.h"

typedef struct {
    tool *tool;
    pyr_stream *stream;
    pyr_parts parts;
    pyr_poses poses;
    pyr_scorer scorer;
    pyr_pack_options options;
    pyr_pile best; /* empty until one is known */
    pyr_pile_rating rating;
} tool_packer;

/* Reads the parts and their poses, and opens the scorer. Close the packer even if this fails.
 * Parts that have a pile but no poses are voxelized here. */
bool tool_packer_open(tool_packer *self, tool *program, pyr_stream *stream, pyr_error *error);
void tool_packer_close(tool_packer *self);

/* Packs with the options. The result competes with the decomposer's plan and, with `keep_given`,
 * with the stream's pile. It fails if none of these holds all the parts. */
bool tool_packer_pack(tool_packer *self, bool keep_given, pyr_error *error);

/* Makes `pile` the best one if it is better, and leaves the loser in its place. A foreign pile
 * must also be printable. */
bool tool_packer_offer(tool_packer *self, pyr_pile *pile, bool foreign, pyr_error *error);

/* Puts the best pile and its figures into the stream. */
bool tool_packer_write(tool_packer *self, pyr_error *error);

#endif
