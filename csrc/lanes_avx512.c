/* The kernels over AVX-512F. */
#include "kernels.h"

#ifdef GMSIM_X86
#include <immintrin.h>

#define KERNEL static inline GMSIM_TARGET("avx512f")
#define LANES 8
typedef __m512d lanes;

#define lanes_load _mm512_loadu_pd
#define lanes_store _mm512_storeu_pd
#define lanes_splat _mm512_set1_pd
#define lanes_add _mm512_add_pd
#define lanes_sub _mm512_sub_pd
#define lanes_mul _mm512_mul_pd
#define lanes_div _mm512_div_pd
#define lanes_fma _mm512_fmadd_pd
#define lanes_min _mm512_min_pd
#define lanes_max _mm512_max_pd
#define lanes_abs _mm512_abs_pd
#define lanes_sqrt _mm512_sqrt_pd
#define lanes_push(first, a)                                                                       \
    _mm512_permutex2var_pd(a, _mm512_set_epi64(6, 5, 4, 3, 2, 1, 0, 8), _mm512_set1_pd(*(first)))
#define lanes_to_exponent(a) _mm512_castsi512_pd(_mm512_slli_epi64(_mm512_castpd_si512(a), 52))

#define KERNEL_TABLE gmsim_kernels_avx512
#define SINGLES_TABLE gmsim_singles_avx2
#include "kernel_table.h"
#endif
