/* The kernels over 64-bit NEON. */
#include "kernels.h"

#ifdef GMSIM_ARM
#include <arm_neon.h>

#define KERNEL static inline
#define LANES 2
typedef float64x2_t lanes;

#define lanes_load vld1q_f64
#define lanes_store vst1q_f64
#define lanes_splat vdupq_n_f64
#define lanes_add vaddq_f64
#define lanes_sub vsubq_f64
#define lanes_mul vmulq_f64
#define lanes_div vdivq_f64
#define lanes_fma(a, b, c) vfmaq_f64(c, a, b)
#define lanes_min vminq_f64
#define lanes_max vmaxq_f64
#define lanes_abs vabsq_f64
#define lanes_sqrt vsqrtq_f64
#define lanes_push(first, a) vextq_f64(vld1q_dup_f64(first), a, 1)
#define lanes_to_exponent(a) vreinterpretq_f64_u64(vshlq_n_u64(vreinterpretq_u64_f64(a), 52))

#define KERNEL_TABLE gmsim_kernels_neon
#define SINGLES_TABLE gmsim_singles_neon
#include "kernel_table.h"
#endif
