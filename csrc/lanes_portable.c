/* The kernels in plain C. This file is also the definition of each lane primitive. */
#include "kernels.h"

#include <math.h>
#include <stdint.h>

#define KERNEL static inline
#define LANES 1
typedef double lanes;

KERNEL lanes lanes_load(const double *from) { return *from; }
KERNEL void lanes_store(double *to, lanes a) { *to = a; }
KERNEL lanes lanes_splat(double value) { return value; }
KERNEL lanes lanes_add(lanes a, lanes b) { return a + b; }
KERNEL lanes lanes_sub(lanes a, lanes b) { return a - b; }
KERNEL lanes lanes_mul(lanes a, lanes b) { return a * b; }
KERNEL lanes lanes_div(lanes a, lanes b) { return a / b; }
KERNEL lanes lanes_fma(lanes a, lanes b, lanes c) { return a * b + c; }
KERNEL lanes lanes_min(lanes a, lanes b) { return a < b ? a : b; }
KERNEL lanes lanes_max(lanes a, lanes b) { return a > b ? a : b; }
#define lanes_abs fabs
#define lanes_sqrt sqrt
/* *first, followed by every lane of `a` but the last. */
#define lanes_push(first, a) (*(first))

/* The number whose sign and exponent are the lowest twelve bits of a. */
KERNEL lanes lanes_to_exponent(lanes a) {
    union {
        double number;
        uint64_t bits;
    } view = {a};
    view.bits <<= 52;
    return view.number;
}

#define KERNEL_TABLE gmsim_kernels_portable
#define SINGLES_TABLE gmsim_singles_portable
#include "kernel_table.h"
