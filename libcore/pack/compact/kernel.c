/* Point samples against a trilinear signed distance field, culled by bounding balls. This builds
 * kernel_body.inc once for each vector unit. */
#include "libcore/pack/compact/kernel.h"

#include <string.h>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#define SAMPLES_AT_ONCE 16 /* a column is given up after each such run, if it cannot win */
#define BALL_SLACK 0.3F    /* cells by which the field may overstate the distance to a ball */
#define BALLS_AT_ONCE 4    /* batches: their lanes are the bits of one word */

/* A transform in floats, each row followed by its translation. */
typedef struct {
    pyr_float4 row[3];
} affine;

PYR_ALWAYS_INLINE affine affine_of(const pyr_transform *transform, pyr_vec3 origin, double scale)
{
    pyr_vec3 translation = pyr_sub(transform->translation, origin);
    double translations[3] = {translation.x, translation.y, translation.z};
    affine map;
    for (int k = 0; k < 3; k++) {
        map.row[k][0] = (float)(transform->row[k].x * scale);
        map.row[k][1] = (float)(transform->row[k].y * scale);
        map.row[k][2] = (float)(transform->row[k].z * scale);
        map.row[k][3] = (float)(translations[k] * scale);
    }
    return map;
}

/* A field as moved samples see it, in cells. */
typedef struct {
    const pyr_sdf_node *nodes;
    affine to_grid;
    float last[3];   /* just short of the last node */
    float stride[3]; /* a field has few enough nodes for a float to count them */
    float per_mm, margin;
    const pyr_drifting_caps *caps;
} grid;

PYR_ALWAYS_INLINE grid grid_of(const pyr_sdf *sdf, const pyr_transform *transform, double margin,
                               const pyr_drifting_caps *caps)
{
    double per_mm = 1 / sdf->cell;
    float x = (float)sdf->size[0], y = (float)sdf->size[1], z = (float)sdf->size[2];
    return (grid){sdf->nodes,
                  affine_of(transform, sdf->origin, per_mm),
                  {x - 1.001F, y - 1.001F, z - 1.001F},
                  {1, x, x * y},
                  (float)per_mm,
                  (float)(margin * per_mm),
                  caps};
}

static inline float sum_of_lanes(const void *lanes)
{
    pyr_float4 q[4];
    memcpy(q, lanes, sizeof q);
    pyr_float4 sum = (q[0] + q[1]) + (q[2] + q[3]);
    return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

static inline float max_of_lanes(const void *lanes)
{
    pyr_float4 q[4];
    memcpy(q, lanes, sizeof q);
    pyr_float4 most = pyr_float4_max(pyr_float4_max(q[0], q[1]), pyr_float4_max(q[2], q[3]));
    most = pyr_float4_max(most, (pyr_float4){most[2], most[3], most[0], most[1]});
    return most[0] > most[1] ? most[0] : most[1];
}

static inline unsigned sign_bits(pyr_int4 a)
{
    return (unsigned)((a[0] & 1) | (a[1] & 2) | (a[2] & 4) | (a[3] & 8));
}

static inline pyr_int4 cell_at(const pyr_sdf_node *nodes, int32_t index)
{
    pyr_int4 cell;
    memcpy(&cell, nodes + index, sizeof cell);
    return cell;
}

#define WIDTH 4
#define NAME(name) name##_portable
#define TARGET
#define MAX(a, b) pyr_float4_max(a, b)
#define MIN(a, b) pyr_float4_min(a, b)
#define ABOVE(a, b) sign_bits((a) > (b))
#define CELLS(nodes, at) cell_at(nodes, (at)[0])
#define LOW_WORDS(a, b) ((pyr_int4){(a)[0], (b)[0], (a)[1], (b)[1]})
#define HIGH_WORDS(a, b) ((pyr_int4){(a)[2], (b)[2], (a)[3], (b)[3]})
#include "libcore/pack/compact/kernel_body.inc"

#if defined(__x86_64__)
#define WIDTH 8
#define NAME(name) name##_avx2
#define TARGET PYR_TARGET_AVX2
#define MAX(a, b) _mm256_max_ps(a, b)
#define MIN(a, b) _mm256_min_ps(a, b)
#define ABOVE(a, b) (unsigned)_mm256_movemask_ps((__m256)((a) > (b)))
#define TWO_CELLS(nodes, at)                                                                       \
    _mm256_set_m128i((__m128i)cell_at(nodes, (at)[4]), (__m128i)cell_at(nodes, (at)[0]))
#define CELLS(nodes, at) TWO_CELLS(nodes, at)
#define LOW_WORDS(a, b) _mm256_unpacklo_epi32((__m256i)(a), (__m256i)(b))
#define HIGH_WORDS(a, b) _mm256_unpackhi_epi32((__m256i)(a), (__m256i)(b))
#include "libcore/pack/compact/kernel_body.inc"

#define WIDTH 16
#define NAME(name) name##_avx512
#define TARGET PYR_TARGET_AVX512
#define MAX(a, b) _mm512_max_ps(a, b)
#define MIN(a, b) _mm512_min_ps(a, b)
#define ABOVE(a, b) (unsigned)_mm512_cmp_ps_mask(a, b, _CMP_GT_OQ)
#define CELLS(nodes, at)                                                                           \
    _mm512_inserti64x4(_mm512_castsi256_si512(TWO_CELLS(nodes, at)), TWO_CELLS(nodes, (at) + 8), 1)
#define LOW_WORDS(a, b) _mm512_unpacklo_epi32((__m512i)(a), (__m512i)(b))
#define HIGH_WORDS(a, b) _mm512_unpackhi_epi32((__m512i)(a), (__m512i)(b))
#include "libcore/pack/compact/kernel_body.inc"
#endif

const pyr_compact_kernel *pyr_compact_kernel_find(void)
{
#if defined(__x86_64__)
    if (pyr_simd_unit() == PYR_SIMD_AVX512)
        return &kernel_avx512;
    if (pyr_simd_unit() == PYR_SIMD_AVX2)
        return &kernel_avx2;
#endif
    return &kernel_portable;
}
