/* The kernels for vectors of WIDTH floats. kernel.c defines the macros that differ between vector
 * units; they are undefined again at the end. */

#define floats NAME(floats)
#define ints NAME(ints)
#define shorts NAME(shorts)
#define sites NAME(sites)
#define INLINE TARGET static inline __attribute__((always_inline))
#define PIECES (PYR_LANES / WIDTH)

typedef float floats __attribute__((vector_size(4 * WIDTH)));
typedef int32_t ints __attribute__((vector_size(4 * WIDTH)));
typedef uint16_t shorts __attribute__((vector_size(4 * WIDTH)));

/* Points on a field's grid. Finding their cells and reading them are separate passes over many
 * points, so that the waits for memory overlap. */
typedef struct {
    floats place[3], fraction[3];
    int32_t node[WIDTH];
} sites;

INLINE floats NAME(load)(const float *lanes, int piece)
{
    floats vector;
    memcpy(&vector, lanes + piece * WIDTH, sizeof vector);
    return vector;
}

INLINE floats NAME(moved)(const pyr_batch *batch, int piece, pyr_float4 row)
{
    return (NAME(load)(batch->x, piece) * row[0] + NAME(load)(batch->y, piece) * row[1]) +
           (NAME(load)(batch->z, piece) * row[2] + row[3]);
}

INLINE void NAME(to_grid)(const pyr_batch *batch, int piece, const grid *map, sites *found)
{
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++)
        found->place[k] = NAME(moved)(batch, piece, map->to_grid.row[k]);
}

/* Sets the factors of the cap's drift in how far it takes each point along. */
INLINE void NAME(drift_factors)(const pyr_batch *batch, int piece, const pyr_drifting_cap *cap,
                                floats factors[3])
{
    const floats zero = {0};
    floats u = NAME(moved)(batch, piece, cap->row[0]), v = NAME(moved)(batch, piece, cap->row[1]);
    floats h = NAME(moved)(batch, piece, cap->row[2]);
    factors[2] = MIN(MAX(MIN(cap->width - MAX(h, -h), 3 - (u * u + v * v)), zero), zero + 1);
    factors[0] = factors[2] * u;
    factors[1] = factors[2] * v;
}

INLINE void NAME(follow_caps)(const pyr_batch *batch, int piece, const grid *map, sites *found)
{
    for (int c = 0; c < map->caps->count; c++) {
        const pyr_drifting_cap *cap = &map->caps->items[c];
        floats f[3];
        NAME(drift_factors)(batch, piece, cap, f);
        floats rise = f[0] * cap->drift[0] + f[1] * cap->drift[1] + f[2] * cap->drift[2];
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++)
            found->place[k] += rise * (cap->direction[k] * map->per_mm);
    }
}

/* Finds the cells of the places. Returns the squared cells by which each is off the grid. */
INLINE floats NAME(locate)(const grid *map, sites *found)
{
    const floats zero = {0};
    floats beyond = zero, index = zero;
#pragma GCC unroll 3
    for (int k = 0; k < 3; k++) {
        floats place = found->place[k];
        floats inside = MIN(MAX(place, zero), zero + map->last[k]);
        floats node = __builtin_convertvector(__builtin_convertvector(inside, ints), floats);
        beyond += (place - inside) * (place - inside);
        index += node * map->stride[k];
        found->fraction[k] = inside - node;
    }
    ints nodes = __builtin_convertvector(index, ints);
    memcpy(found->node, &nodes, sizeof nodes);
    return beyond;
}

/* Returns the distances, and sets their gradients, in stored units. */
INLINE floats NAME(look_up)(const sites *found, const pyr_sdf_node *nodes, floats gradient[3])
{
    const int32_t *at = found->node;
    const floats *fraction = found->fraction;
    /* Transposes the cells, four at a time, into four pairs of corners. */
    ints a = (ints)CELLS(nodes, at), b = (ints)CELLS(nodes, at + 1);
    ints c = (ints)CELLS(nodes, at + 2), d = (ints)CELLS(nodes, at + 3);
    ints low_ac = (ints)LOW_WORDS(a, c), low_bd = (ints)LOW_WORDS(b, d);
    ints high_ac = (ints)HIGH_WORDS(a, c), high_bd = (ints)HIGH_WORDS(b, d);
    ints pairs[4] = {(ints)LOW_WORDS(low_ac, low_bd), (ints)HIGH_WORDS(low_ac, low_bd),
                     (ints)LOW_WORDS(high_ac, high_bd), (ints)HIGH_WORDS(high_ac, high_bd)};
    floats value[4], rise[4]; /* along y, on the four edges of the cell */
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
        ints low = ((pairs[k] & 0xffff) ^ 0x8000) - 0x8000;
        rise[k] = __builtin_convertvector((pairs[k] >> 16) - low, floats);
        value[k] = __builtin_convertvector(low, floats) + rise[k] * fraction[1];
    }
    floats up_near = value[1] - value[0], up_far = value[3] - value[2];
    floats near = value[0] + up_near * fraction[2], far = value[2] + up_far * fraction[2];
    floats rise_near = rise[0] + (rise[1] - rise[0]) * fraction[2];
    floats rise_far = rise[2] + (rise[3] - rise[2]) * fraction[2];
    gradient[0] = far - near;
    gradient[1] = rise_near + (rise_far - rise_near) * fraction[0];
    gradient[2] = up_near + (up_far - up_near) * fraction[0];
    return near + gradient[0] * fraction[0];
}

/* Lists the clusters whose balls come within the margin of the solid, and counts them. */
INLINE int NAME(cull)(const pyr_batch *balls, int batches, const grid *map, int *listed)
{
    const floats zero = {0};
    sites found[BALLS_AT_ONCE * PIECES];
    floats beyond[BALLS_AT_ONCE * PIECES], gradient[3];
    uint64_t near = 0;
    for (int k = 0; k < batches * PIECES; k++) {
        NAME(to_grid)(&balls[k / PIECES], k % PIECES, map, &found[k]);
        beyond[k] = NAME(locate)(map, &found[k]);
    }
    for (int k = 0; k < batches * PIECES; k++) {
        floats radius = NAME(load)(balls[k / PIECES].value, k % PIECES);
        floats reach = (radius + map->caps->slack) * map->per_mm + (map->margin + BALL_SLACK);
        floats air =
            MAX(NAME(look_up)(&found[k], map->nodes, gradient) * (1.0F / PYR_SDF_UNITS), zero);
        near |= (uint64_t)(ABOVE(reach * reach, air * air + beyond[k]) & ABOVE(radius, zero))
                << (k * WIDTH);
    }
    int count = 0;
    for (; near; near &= near - 1)
        listed[count++] = __builtin_ctzll(near);
    return count;
}

/* Adds the listed clusters to the sums: energy, depth, then three each for the gradients against
 * translation, rotation and the drift of each cap. */
INLINE void NAME(add_penetration)(const pyr_batch *clusters, const int *listed, int count,
                                  const grid *map, floats sums[][PIECES])
{
    const floats zero = {0};
    sites found[BALLS_AT_ONCE * PYR_LANES];
    for (int piece = 0; piece < PIECES; piece++) {
        for (int k = 0; k < count; k++) {
            NAME(to_grid)(&clusters[listed[k]], piece, map, &found[k]);
            NAME(follow_caps)(&clusters[listed[k]], piece, map, &found[k]);
            NAME(locate)(map, &found[k]);
        }
        for (int k = 0; k < count; k++) {
            const floats *place = found[k].place;
            floats gradient[3], distance = NAME(look_up)(&found[k], map->nodes, gradient);
            floats depth = MAX(map->margin * PYR_SDF_UNITS - distance, zero) *
                           NAME(load)(clusters[listed[k]].value, piece);
            floats x = gradient[0] * depth, y = gradient[1] * depth, z = gradient[2] * depth;
            sums[0][piece] += depth * depth;
            sums[1][piece] = MAX(sums[1][piece], depth);
            sums[2][piece] += x;
            sums[3][piece] += y;
            sums[4][piece] += z;
            sums[5][piece] += place[1] * z - place[2] * y;
            sums[6][piece] += place[2] * x - place[0] * z;
            sums[7][piece] += place[0] * y - place[1] * x;
            for (int c = 0; c < map->caps->count && ABOVE(depth, zero); c++) {
                const pyr_drifting_cap *cap = &map->caps->items[c];
                pyr_float4 along = cap->direction;
                floats factors[3], force = x * along[0] + y * along[1] + z * along[2];
                NAME(drift_factors)(&clusters[listed[k]], piece, cap, factors);
#pragma GCC unroll 3
                for (int i = 0; i < 3; i++)
                    sums[8 + 3 * c + i][piece] += force * factors[i];
            }
        }
    }
}

INLINE pyr_vec3 NAME(vector_of)(floats (*sums)[PIECES])
{
    return (pyr_vec3){sum_of_lanes(sums[0]), sum_of_lanes(sums[1]), sum_of_lanes(sums[2])};
}

TARGET static void NAME(penetration)(const pyr_proxy_samples *samples,
                                     const pyr_transform *transform, const pyr_sdf *sdf,
                                     double margin, pyr_drifting_caps *caps,
                                     pyr_penetration *penetration)
{
    grid map = grid_of(sdf, transform, margin, caps);
    floats sums[8 + 3 * PYR_COUNT_OF(caps->items)][PIECES];
    memset(sums, 0, 8 * sizeof *sums);
    for (int c = 0; c < caps->count; c++)
        memset(sums + 8 + 3 * c, 0, 3 * sizeof *sums);
    penetration->batches = (unsigned)samples->balls.count;
    for (size_t first = 0; first < samples->balls.count; first += BALLS_AT_ONCE) {
        size_t left = samples->balls.count - first;
        int listed[BALLS_AT_ONCE * PYR_LANES];
        int count = NAME(cull)(samples->balls.items + first,
                               left < BALLS_AT_ONCE ? (int)left : BALLS_AT_ONCE, &map, listed);
        NAME(add_penetration)(samples->clusters.items + first * PYR_LANES, listed, count, &map, sums);
        penetration->batches += count;
    }
    double unit = sdf->cell / PYR_SDF_UNITS, factor = -unit / PYR_SDF_UNITS;
    penetration->energy = sum_of_lanes(sums[0]) * unit * unit;
    if (penetration->energy == 0)
        return;
    penetration->depth = max_of_lanes(sums[1]) * unit;
    penetration->translation = pyr_scale(NAME(vector_of)(sums + 2), factor);
    penetration->rotation = pyr_step(pyr_cross(sdf->origin, penetration->translation),
                                     NAME(vector_of)(sums + 5), factor * sdf->cell);
    for (int c = 0; c < caps->count; c++)
        caps->items[c].gradient = pyr_scale(NAME(vector_of)(sums + 8 + 3 * c), factor);
}

TARGET static pyr_box NAME(bound)(const pyr_batches *points, const pyr_transform *transform)
{
    affine map = affine_of(transform, transform->translation, 1);
    float most[6];
    for (int k = 0; k < 3; k++) {
        floats up[PIECES], down[PIECES];
        for (int piece = 0; piece < PIECES; piece++) {
            up[piece] = down[piece] = (floats){0} - INFINITY;
            for (size_t b = 0; b < points->count; b++) {
                floats place = NAME(moved)(&points->items[b], piece, map.row[k]);
                up[piece] = MAX(up[piece], place);
                down[piece] = MAX(down[piece], -place);
            }
        }
        most[k] = max_of_lanes(down);
        most[k + 3] = max_of_lanes(up);
    }
    return (pyr_box){pyr_sub(transform->translation, (pyr_vec3){most[0], most[1], most[2]}),
                     pyr_add(transform->translation, (pyr_vec3){most[3], most[4], most[5]})};
}

TARGET static bool NAME(scan)(const uint16_t *column, const int offsets[PYR_COARSE_SAMPLES], int bound,
                              uint16_t *sums)
{
    shorts total[PIECES];
    for (int piece = 0; piece < PIECES; piece++)
        total[piece] = (shorts){0};
    for (int first = 0; first < PYR_COARSE_SAMPLES; first += SAMPLES_AT_ONCE) {
        shorts under = {0};
#pragma GCC unroll 4
        for (int piece = 0; piece < PIECES; piece++) {
#pragma GCC unroll 16
            for (int m = 0; m < SAMPLES_AT_ONCE; m++) {
                shorts entries;
                memcpy(&entries, column + offsets[first + m] + piece * 2 * WIDTH, sizeof entries);
                total[piece] += entries;
            }
            under |= (shorts)(total[piece] < (uint16_t)bound);
        }
        if (!ABOVE(__builtin_convertvector((ints)under & 0x10001, floats), (floats){0}))
            return false;
    }
    memcpy(sums, total, sizeof total);
    return true;
}

static const pyr_compact_kernel NAME(kernel) = {NAME(penetration), NAME(bound), NAME(scan)};

#undef floats
#undef ints
#undef shorts
#undef sites
#undef INLINE
#undef PIECES
#undef WIDTH
#undef NAME
#undef TARGET
#undef MAX
#undef MIN
#undef ABOVE
#undef CELLS
#undef LOW_WORDS
#undef HIGH_WORDS
