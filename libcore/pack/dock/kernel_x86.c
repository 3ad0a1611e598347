/* The AVX2 and AVX-512 kernels. Target attributes keep their instructions out of all other code. */
#include "libcore/pack/dock/kernel.h"

#ifdef __x86_64__

#include <immintrin.h>

PYR_TARGET_AVX2 static inline __m256i load_half(const int16_t *from)
{
    return _mm256_loadu_si256((const __m256i *)from);
}

PYR_TARGET_AVX2 static uint32_t rest_avx2(const int16_t *map, const pyr_cell *cells, size_t count,
                                          int16_t limit, uint32_t lanes,
                                          int16_t rests[PYR_OFFSET_LANES])
{
    __m256i first = _mm256_setzero_si256(), second = first, limits = _mm256_set1_epi16(limit);
    for (size_t i = 0; i < count && lanes;) {
        for (size_t stop = pyr_kernel_stop(i, count); i < stop; i++) {
            const int16_t *under = map + cells[i].at;
            __m256i low = _mm256_set1_epi16(cells[i].low);
            first = _mm256_max_epi16(first, _mm256_sub_epi16(load_half(under), low));
            second = _mm256_max_epi16(second, _mm256_sub_epi16(load_half(under + 16), low));
        }
        /* Packing works within 128-bit halves; the permutation puts the lanes back in order. */
        __m256i over = _mm256_packs_epi16(_mm256_cmpgt_epi16(first, limits),
                                          _mm256_cmpgt_epi16(second, limits));
        lanes &= ~(uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(over, 0xd8));
    }
    _mm256_storeu_si256((__m256i *)rests, first);
    _mm256_storeu_si256((__m256i *)(rests + 16), second);
    return lanes;
}

/* A multiply-add of pairs by (weight, 0) widens the even lanes, and by (0, weight) the odd. */
PYR_TARGET_AVX2 static void weigh_avx2(const int16_t *map, const pyr_cell *cells, size_t count,
                                       int32_t sums[PYR_OFFSET_LANES])
{
    for (int half = 0; half < PYR_OFFSET_LANES; half += 16) {
        __m256i even = _mm256_setzero_si256(), odd = even;
        for (size_t i = 0; i < count; i++) {
            __m256i under = load_half(map + half + cells[i].at);
            __m256i weight = _mm256_set1_epi32(cells[i].high);
            even = _mm256_add_epi32(even, _mm256_madd_epi16(under, weight));
            odd = _mm256_add_epi32(odd, _mm256_madd_epi16(under, _mm256_slli_epi32(weight, 16)));
        }
        __m256i low = _mm256_unpacklo_epi32(even, odd), high = _mm256_unpackhi_epi32(even, odd);
        _mm256_storeu_si256((__m256i *)(sums + half), _mm256_permute2x128_si256(low, high, 0x20));
        _mm256_storeu_si256((__m256i *)(sums + half + 8),
                            _mm256_permute2x128_si256(low, high, 0x31));
    }
}

PYR_TARGET_AVX2 static void sum_avx2(const int32_t *map, const pyr_run *runs, size_t count,
                                     uint32_t sums[PYR_OFFSET_LANES])
{
    pyr_kernel_sum(map, runs, count, sums);
}

PYR_TARGET_AVX512 static void sum_avx512(const int32_t *map, const pyr_run *runs, size_t count,
                                         uint32_t sums[PYR_OFFSET_LANES])
{
    pyr_kernel_sum(map, runs, count, sums);
}

PYR_TARGET_AVX512 static inline __m512i rest_on(const int16_t *map, const pyr_cell *cell)
{
    return _mm512_sub_epi16(_mm512_loadu_si512(map + cell->at), _mm512_set1_epi16(cell->low));
}

PYR_TARGET_AVX512 static uint32_t rest_avx512(const int16_t *map, const pyr_cell *cells,
                                              size_t count, int16_t limit, uint32_t lanes,
                                              int16_t rests[PYR_OFFSET_LANES])
{
    __m512i highest = _mm512_setzero_si512(), limits = _mm512_set1_epi16(limit);
    for (size_t i = 0; i < count && lanes;) {
        size_t stop = pyr_kernel_stop(i, count);
        for (; i + 4 <= stop; i += 4) {
            __m512i a = _mm512_max_epi16(rest_on(map, cells + i), rest_on(map, cells + i + 1));
            __m512i b = _mm512_max_epi16(rest_on(map, cells + i + 2), rest_on(map, cells + i + 3));
            highest = _mm512_max_epi16(highest, _mm512_max_epi16(a, b));
        }
        for (; i < stop; i++)
            highest = _mm512_max_epi16(highest, rest_on(map, cells + i));
        lanes = _mm512_mask_cmple_epi16_mask(lanes, highest, limits);
    }
    _mm512_storeu_si512(rests, highest);
    return lanes;
}

PYR_TARGET_AVX512 static void weigh_avx512(const int16_t *map, const pyr_cell *cells, size_t count,
                                           int32_t sums[PYR_OFFSET_LANES])
{
    __m512i even = _mm512_setzero_si512(), odd = even;
    for (size_t i = 0; i < count; i++) {
        __m512i under = _mm512_loadu_si512(map + cells[i].at);
        __m512i weight = _mm512_set1_epi32(cells[i].high);
        even = _mm512_add_epi32(even, _mm512_madd_epi16(under, weight));
        odd = _mm512_add_epi32(odd, _mm512_madd_epi16(under, _mm512_slli_epi32(weight, 16)));
    }
    __m512i zip = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    _mm512_storeu_si512(sums, _mm512_permutex2var_epi32(even, zip, odd));
    zip = _mm512_add_epi32(zip, _mm512_set1_epi32(8));
    _mm512_storeu_si512(sums + 16, _mm512_permutex2var_epi32(even, zip, odd));
}

const pyr_kernel pyr_kernel_avx2 = {rest_avx2, weigh_avx2, sum_avx2};
const pyr_kernel pyr_kernel_avx512 = {rest_avx512, weigh_avx512, sum_avx512};

#endif
