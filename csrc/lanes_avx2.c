/* The kernels over AVX2 with fused multiply-add. */
#include "kernels.h"

#ifdef GMSIM_X86
#include <immintrin.h>

#define KERNEL static inline GMSIM_TARGET("avx2,fma")
#define LANES 4
typedef __m256d lanes;

#define lanes_load _mm256_loadu_pd
#define lanes_store _mm256_storeu_pd
#define lanes_splat _mm256_set1_pd
#define lanes_add _mm256_add_pd
#define lanes_sub _mm256_sub_pd
#define lanes_mul _mm256_mul_pd
#define lanes_div _mm256_div_pd
#define lanes_fma _mm256_fmadd_pd
#define lanes_min _mm256_min_pd
#define lanes_max _mm256_max_pd
#define lanes_abs(a) _mm256_andnot_pd(_mm256_set1_pd(-0.0), a)
#define lanes_sqrt _mm256_sqrt_pd
#define lanes_push(first, a)                                                                       \
    _mm256_blend_pd(_mm256_permute4x64_pd(a, 0x90), _mm256_broadcast_sd(first), 1)
#define lanes_to_exponent(a) _mm256_castsi256_pd(_mm256_slli_epi64(_mm256_castpd_si256(a), 52))

#define KERNEL_TABLE gmsim_kernels_avx2
#define SINGLES_TABLE gmsim_singles_avx2
#include "kernel_table.h"
#endif
