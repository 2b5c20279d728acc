/* The single-precision kernels over 64-bit NEON, two registers at a time. */
#include "kernels.h"

#ifdef GMSIM_ARM
#include <arm_neon.h>

#define KERNEL static inline
typedef struct {
    float32x4_t low, high;
} singles;

KERNEL singles joined(float32x4_t low, float32x4_t high) {
    singles both;
    both.low = low;
    both.high = high;
    return both;
}
KERNEL float32x4_t to_exponent(float32x4_t a) {
    return vreinterpretq_f32_u32(vshlq_n_u32(vreinterpretq_u32_f32(a), 23));
}
KERNEL float32x4_t reversed(float32x4_t a) { return vrev64q_f32(vextq_f32(a, a, 2)); }

#define RETURN_BOTH(operation) return joined(operation(a.low, b.low), operation(a.high, b.high))

KERNEL void singles_store(float *to, singles a) {
    vst1q_f32(to, a.low);
    vst1q_f32(to + 4, a.high);
}
KERNEL singles singles_load(const float *at) { return joined(vld1q_f32(at), vld1q_f32(at + 4)); }
KERNEL singles singles_splat(float a) { return joined(vdupq_n_f32(a), vdupq_n_f32(a)); }
KERNEL singles singles_add(singles a, singles b) { RETURN_BOTH(vaddq_f32); }
KERNEL singles singles_sub(singles a, singles b) { RETURN_BOTH(vsubq_f32); }
KERNEL singles singles_mul(singles a, singles b) { RETURN_BOTH(vmulq_f32); }
KERNEL singles singles_max(singles a, singles b) { RETURN_BOTH(vmaxq_f32); }
KERNEL singles singles_abs(singles a) { return joined(vabsq_f32(a.low), vabsq_f32(a.high)); }
KERNEL singles singles_reversed(singles a) { return joined(reversed(a.high), reversed(a.low)); }
KERNEL singles singles_to_exponent(singles a) {
    return joined(to_exponent(a.low), to_exponent(a.high));
}
KERNEL singles singles_fma(singles a, singles b, singles c) {
    return joined(vfmaq_f32(c.low, a.low, b.low), vfmaq_f32(c.high, a.high, b.high));
}
KERNEL singles singles_fms(singles a, singles b, singles c) {
    return joined(vfmsq_f32(c.low, a.low, b.low), vfmsq_f32(c.high, a.high, b.high));
}

KERNEL void singles_zip(singles a, singles b, singles *out) {
    out[0] = joined(vzip1q_f32(a.low, b.low), vzip2q_f32(a.low, b.low));
    out[1] = joined(vzip1q_f32(a.high, b.high), vzip2q_f32(a.high, b.high));
}

KERNEL void singles_unzip(singles a, singles b, singles *out) {
    out[0] = joined(vuzp1q_f32(a.low, a.high), vuzp1q_f32(b.low, b.high));
    out[1] = joined(vuzp2q_f32(a.low, a.high), vuzp2q_f32(b.low, b.high));
}

#define SINGLES_TABLE gmsim_singles_neon
#include "singles_table.h"
#endif
