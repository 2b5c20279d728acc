/* The single-precision kernels in plain C. This file is also the definition of each primitive. */
#include "kernels.h"

#include <math.h>
#include <stdint.h>

#define KERNEL static inline
typedef struct {
    float at[SINGLES];
} singles;

#define RETURN_EACH(value)                                                                         \
    singles result;                                                                                \
    for (int i = 0; i < SINGLES; i++) result.at[i] = value;                                        \
    return result

/* The number whose sign and exponent are the lowest nine bits of a. */
static inline float to_exponent(float a) {
    union {
        float number;
        uint32_t bits;
    } view = {a};
    view.bits <<= 23;
    return view.number;
}

KERNEL void singles_store(float *to, singles a) {
    for (int i = 0; i < SINGLES; i++) to[i] = a.at[i];
}
KERNEL singles singles_load(const float *from) { RETURN_EACH(from[i]); }
KERNEL singles singles_splat(float value) { RETURN_EACH(value); }
KERNEL singles singles_add(singles a, singles b) { RETURN_EACH(a.at[i] + b.at[i]); }
KERNEL singles singles_sub(singles a, singles b) { RETURN_EACH(a.at[i] - b.at[i]); }
KERNEL singles singles_mul(singles a, singles b) { RETURN_EACH(a.at[i] * b.at[i]); }
KERNEL singles singles_max(singles a, singles b) {
    RETURN_EACH(a.at[i] > b.at[i] ? a.at[i] : b.at[i]);
}
KERNEL singles singles_abs(singles a) { RETURN_EACH(fabsf(a.at[i])); }
KERNEL singles singles_to_exponent(singles a) { RETURN_EACH(to_exponent(a.at[i])); }
KERNEL singles singles_reversed(singles a) { RETURN_EACH(a.at[SINGLES - 1 - i]); }
/* c + a b, and c - a b. */
#define singles_fma(a, b, c) singles_add(c, singles_mul(a, b))
#define singles_fms(a, b, c) singles_sub(c, singles_mul(a, b))

/* Take lanes from a and b in turn, to fill two vectors. */
KERNEL void singles_zip(singles a, singles b, singles *out) {
    for (int i = 0; i < 2 * SINGLES; i++)
        out[i / SINGLES].at[i % SINGLES] = i % 2 ? b.at[i / 2] : a.at[i / 2];
}

/* The even lanes of a and then of b; and the odd ones. */
KERNEL void singles_unzip(singles a, singles b, singles *out) {
    for (int i = 0; i < 2 * SINGLES; i++)
        out[i % 2].at[i / 2] = i < SINGLES ? a.at[i % SINGLES] : b.at[i % SINGLES];
}

#define SINGLES_TABLE gmsim_singles_portable
#include "singles_table.h"
