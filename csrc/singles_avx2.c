/* The single-precision kernels over AVX2 with fused multiply-add. They serve AVX-512 too. */
#include "kernels.h"

#ifdef GMSIM_X86
#include <immintrin.h>

#define KERNEL static inline GMSIM_TARGET("avx2,fma")
typedef __m256 singles;

#define singles_load _mm256_loadu_ps
#define singles_store _mm256_storeu_ps
#define singles_splat _mm256_set1_ps
#define singles_add _mm256_add_ps
#define singles_sub _mm256_sub_ps
#define singles_mul _mm256_mul_ps
#define singles_max _mm256_max_ps
#define singles_fma _mm256_fmadd_ps
#define singles_fms _mm256_fnmadd_ps
#define singles_abs(a) _mm256_andnot_ps(_mm256_set1_ps(-0.0f), a)
#define singles_to_exponent(a) _mm256_castsi256_ps(_mm256_slli_epi32(_mm256_castps_si256(a), 23))
#define singles_reversed(a) _mm256_permutevar8x32_ps(a, _mm256_set_epi32(0, 1, 2, 3, 4, 5, 6, 7))

KERNEL void singles_zip(singles a, singles b, singles *out) {
    const singles low = _mm256_unpacklo_ps(a, b), high = _mm256_unpackhi_ps(a, b);
    out[0] = _mm256_permute2f128_ps(low, high, 0x20);
    out[1] = _mm256_permute2f128_ps(low, high, 0x31);
}

KERNEL void singles_unzip(singles a, singles b, singles *out) {
    const singles low = _mm256_permute2f128_ps(a, b, 0x20);
    const singles high = _mm256_permute2f128_ps(a, b, 0x31);
    out[0] = _mm256_shuffle_ps(low, high, 0x88);
    out[1] = _mm256_shuffle_ps(low, high, 0xdd);
}

#define SINGLES_TABLE gmsim_singles_avx2
#include "singles_table.h"
#endif
