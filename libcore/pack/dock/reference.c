/* Docking by the plain exhaustive loop: every side, every offset, every cell. */
#include "libcore/pack/dock/scan.h"

static int rest_at(const int16_t *corner, pyr_pose_map face)
{
    int rest = 0;
    for (size_t i = 0; i < face.count; i++) {
        int here = corner[face.cells[i].at] - face.cells[i].low;
        rest = here > rest ? here : rest;
    }
    return rest;
}

static void from_top(pyr_scan *scan)
{
    const pyr_job *job = scan->candidate.job;
    const pyr_pose *pose = scan->candidate.pose;
    const pyr_pose_maps *maps = scan->candidate.maps;
    pyr_docking move = scan->blank;
    for (move.y = pose->first[1]; move.y <= pose->last[1]; move.y++) {
        for (move.x = pose->first[0]; move.x <= pose->last[0]; move.x++) {
            const int16_t *corner = scan->plate->sides[PYRPACK_TOP] + move.y * job->stride + move.x;
            move.z = pyr_scan_lifted(scan, rest_at(corner, maps->sides[PYRPACK_TOP]));
            if (move.z > scan->last_z || pyr_scan_is_blocked(scan, move.x, move.y))
                continue;
            pyr_plate_measure(scan->plate, job, maps, &move);
            if (!move.stacked || !job->shapes->is_padded)
                pyr_scan_offer(scan, &move);
        }
    }
}

static void from_side(pyr_scan *scan, int side)
{
    const pyr_job *job = scan->candidate.job;
    const pyr_pose_maps *maps = scan->candidate.maps;
    int first, last;
    pyr_scan_layers(scan, &first, &last);
    for (int layer = first; layer <= last; layer++) {
        if (pyr_scan_lifted(scan, layer * PYR_LEVELS) != layer * PYR_LEVELS)
            continue;
        for (int across = 0; across <= scan->candidate.pose->last[1 - pyr_side_axis(side)];
             across++) {
            const int16_t *corner = scan->plate->sides[side] + layer * job->stride + across;
            int depth = rest_at(corner, maps->sides[side]);
            if (depth > pyr_scan_deepest(scan, side))
                continue;
            pyr_docking move = pyr_scan_slid(scan, side, layer, across, depth);
            if (!pyr_scan_is_blocked(scan, move.x, move.y) &&
                pyr_plate_measure(scan->plate, job, maps, &move))
                pyr_scan_offer(scan, &move);
        }
    }
}

void pyr_scan_reference(pyr_scan *scan)
{
    from_top(scan);
    if (scan->candidate.job->shapes->is_padded)
        return;
    for (int side = PYRPACK_LEFT; side < PYR_SIDES; side++)
        from_side(scan, side);
}
