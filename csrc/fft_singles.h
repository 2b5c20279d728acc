/* Vector kernels: Fourier transforms, by Stockham's passes, which need no reordering. */

#define LARGEST_RADIX 5

/* A vector of complex numbers. */
typedef struct {
    singles re, im;
} phasors;

KERNEL phasors phasors_of(singles re, singles im) {
    phasors z;
    z.re = re;
    z.im = im;
    return z;
}
KERNEL phasors phasors_load(complexes from, size_t at) {
    return phasors_of(singles_load(from.re + at), singles_load(from.im + at));
}
KERNEL phasors phasors_splat(complexes from, size_t at) {
    return phasors_of(singles_splat(from.re[at]), singles_splat(from.im[at]));
}
KERNEL void phasors_store(complexes to, size_t at, phasors z) {
    singles_store(to.re + at, z.re);
    singles_store(to.im + at, z.im);
}
KERNEL phasors phasors_add(phasors a, phasors b) {
    return phasors_of(singles_add(a.re, b.re), singles_add(a.im, b.im));
}
KERNEL phasors phasors_sub(phasors a, phasors b) {
    return phasors_of(singles_sub(a.re, b.re), singles_sub(a.im, b.im));
}
KERNEL phasors phasors_mul(phasors a, phasors b) {
    return phasors_of(singles_fms(a.im, b.im, singles_mul(a.re, b.re)),
                      singles_fma(a.im, b.re, singles_mul(a.re, b.im)));
}
/* c + weight a */
KERNEL phasors phasors_fma(float weight, phasors a, phasors c) {
    const singles w = singles_splat(weight);
    return phasors_of(singles_fma(w, a.re, c.re), singles_fma(w, a.im, c.im));
}
/* Write a - i b and a + i b. */
KERNEL void phasors_cross(phasors a, phasors b, phasors *minus, phasors *plus) {
    *minus = phasors_of(singles_add(a.re, b.im), singles_sub(a.im, b.re));
    *plus = phasors_of(singles_sub(a.re, b.im), singles_add(a.im, b.re));
}

/* Replace z by its transform of length `radix`. */
KERNEL GMSIM_ALWAYS_INLINE void butterfly(phasors *z, const size_t radix) {
    const phasors first = z[0], zero = phasors_of(singles_splat(0), singles_splat(0));
    if (radix == 2) {
        z[0] = phasors_add(first, z[1]);
        z[1] = phasors_sub(first, z[1]);
    } else if (radix == 3) {
        const phasors even = phasors_add(z[1], z[2]), odd = phasors_sub(z[1], z[2]);
        z[0] = phasors_add(first, even);
        phasors_cross(phasors_fma(-0.5f, even, first), phasors_fma(0.86602540f, odd, zero), z + 1,
                      z + 2);
    } else if (radix == 4) {
        const phasors even = phasors_add(first, z[2]), odd = phasors_add(z[1], z[3]);
        phasors_cross(phasors_sub(first, z[2]), phasors_sub(z[1], z[3]), z + 1, z + 3);
        z[0] = phasors_add(even, odd);
        z[2] = phasors_sub(even, odd);
    } else {
        const float cos1 = 0.30901699f, cos2 = -0.80901699f, sin1 = 0.95105652f, sin2 = 0.58778525f;
        const phasors even1 = phasors_add(z[1], z[4]), odd1 = phasors_sub(z[1], z[4]);
        const phasors even2 = phasors_add(z[2], z[3]), odd2 = phasors_sub(z[2], z[3]);
        z[0] = phasors_add(first, phasors_add(even1, even2));
        phasors_cross(phasors_fma(cos1, even1, phasors_fma(cos2, even2, first)),
                      phasors_fma(sin1, odd1, phasors_fma(sin2, odd2, zero)), z + 1, z + 4);
        phasors_cross(phasors_fma(cos2, even1, phasors_fma(cos1, even2, first)),
                      phasors_fma(sin2, odd1, phasors_fma(-sin1, odd2, zero)), z + 2, z + 3);
    }
}

/* Split transforms of `length` rows into `radix` times as many, each that much shorter. `radix` is
 * a constant at each call, so the loops over it unroll. */
KERNEL GMSIM_ALWAYS_INLINE void split(const fft_columns *plan, size_t length, size_t width,
                                      complexes from, complexes to, const size_t radix) {
    const size_t rows = length / radix, root_step = plan->length / length;
    const complexes roots = plan->roots;
    for (size_t row = 0; row < rows; row++) {
        for (size_t column = 0; column < width; column += SINGLES) {
            phasors z[LARGEST_RADIX];
            GMSIM_UNROLL
            for (size_t k = 0; k < radix; k++)
                z[k] = phasors_load(from, (row + k * rows) * width + column);
            butterfly(z, radix);
            GMSIM_UNROLL
            for (size_t k = 0; k < radix; k++) {
                if (k) z[k] = phasors_mul(z[k], phasors_splat(roots, k * row * root_step));
                phasors_store(to, (radix * row + k) * width + column, z[k]);
            }
        }
    }
}

KERNEL void exchange(complexes *a, complexes *b) {
    const complexes first = *a;
    *a = *b;
    *b = first;
}

KERNEL void transform_columns(const fft_columns *plan, size_t width, complexes *data,
                              complexes *spare) {
    for (size_t length = plan->length, radix; length > 1; length /= radix, width *= radix) {
        radix = length % 4 == 0 ? 4 : length % 2 == 0 ? 2 : length % 3 == 0 ? 3 : 5;
        if (radix == 4) split(plan, length, width, *data, *spare, 4);
        if (radix == 2) split(plan, length, width, *data, *spare, 2);
        if (radix == 3) split(plan, length, width, *data, *spare, 3);
        if (radix == 5) split(plan, length, width, *data, *spare, 5);
        exchange(data, spare);
    }
}

/* Write eight vectors as the columns of eight rows, `stride` apart. Three shuffles do it. */
KERNEL GMSIM_ALWAYS_INLINE void store_transposed(float *to, size_t stride, const singles *rows) {
    singles once[SINGLES], twice[SINGLES], thrice[SINGLES];
    GMSIM_UNROLL
    for (int i = 0; i < 4; i++) singles_zip(rows[i], rows[i + 4], once + 2 * i);
    GMSIM_UNROLL
    for (int i = 0; i < 4; i++) singles_zip(once[i], once[i + 4], twice + 2 * i);
    GMSIM_UNROLL
    for (int i = 0; i < 4; i++) singles_zip(twice[i], twice[i + 4], thrice + 2 * i);
    GMSIM_UNROLL
    for (size_t i = 0; i < SINGLES; i++) singles_store(to + i * stride, thrice[i]);
}

/* The transform of half the plan's length of complex numbers. */
KERNEL void transform_halved(const fft_real *plan, complexes *data, complexes *spare) {
    const size_t rows = plan->down.length;
    transform_columns(&plan->down, SINGLES, data, spare);
    const complexes from = *data, to = *spare, twiddles = plan->twiddles;
    for (size_t row = 0; row < rows; row += SINGLES) {
        singles re[SINGLES], im[SINGLES];
        GMSIM_UNROLL
        for (size_t i = 0; i < SINGLES; i++) {
            const size_t at = (row + i) * SINGLES;
            const phasors z = phasors_mul(phasors_load(from, at), phasors_load(twiddles, at));
            re[i] = z.re;
            im[i] = z.im;
        }
        store_transposed(to.re + row, rows, re);
        store_transposed(to.im + row, rows, im);
    }
    exchange(data, spare);
    transform_columns(&plan->across, rows, data, spare);
}

/* Mix each bin with its mirror image about a quarter of the sampling rate. With `sign` 1 this
 * takes the halved transform to the real one, and with -1 back. */
KERNEL void mix_mirrored(const fft_real *plan, complexes from, complexes to, float sign,
                         float scale) {
    const size_t half = plan->length / 2;
    const complexes mirror = plan->mirror;
    const singles weight = singles_splat(scale);
    for (size_t k = 0; k < half; k += SINGLES) {
        const phasors z = phasors_load(from, k), far = phasors_load(from, half - k - (SINGLES - 1));
        const singles re = singles_reversed(far.re), im = singles_reversed(far.im);
        const phasors even = phasors_of(singles_add(z.re, re), singles_sub(z.im, im));
        const phasors odd = phasors_of(singles_sub(z.re, re), singles_add(z.im, im));
        phasors turn = phasors_load(mirror, k);
        turn.im = singles_mul(turn.im, singles_splat(sign));
        const phasors sum = phasors_add(even, phasors_mul(odd, turn));
        phasors_store(to, k, phasors_of(singles_mul(sum.re, weight), singles_mul(sum.im, weight)));
    }
}

KERNEL void transform(const fft_real *plan, const float *signal, complexes spectrum,
                      const complexes *work) {
    const size_t half = plan->length / 2;
    complexes data = work[0], spare = work[1];
    for (size_t k = 0; k < half; k += SINGLES) {
        singles parts[2];
        singles_unzip(singles_load(signal + 2 * k), singles_load(signal + 2 * k + SINGLES), parts);
        phasors_store(data, k, phasors_of(parts[0], parts[1]));
    }
    transform_halved(plan, &data, &spare);
    data.re[half] = data.re[0];
    data.im[half] = data.im[0];
    mix_mirrored(plan, data, spectrum, 1, 0.5f);
    spectrum.re[half] = data.re[0] - data.im[0];
    spectrum.im[half] = 0;
}

/* With the real and imaginary parts exchanged, a transform is its own inverse. */
KERNEL void invert(const fft_real *plan, complexes spectrum, float *signal, const complexes *work) {
    complexes data = {work[0].im, work[0].re}, spare = work[1];
    mix_mirrored(plan, spectrum, work[0], -1, 1 / (float)plan->length);
    transform_halved(plan, &data, &spare);
    for (size_t k = 0; k < plan->length / 2; k += SINGLES) {
        singles samples[2];
        singles_zip(singles_load(data.im + k), singles_load(data.re + k), samples);
        singles_store(signal + 2 * k, samples[0]);
        singles_store(signal + 2 * k + SINGLES, samples[1]);
    }
}
