/* Internal: plans for Fourier transforms in single precision. The kernels are in fft_singles.h. */
#ifndef GMSIM_FFT_H
#define GMSIM_FFT_H

#include <stddef.h>

typedef struct {
    float *re, *im;
} complexes;

/* For transforms down the columns of a matrix with `length` rows. Root k is exp(-2 pi i k /
 * length).
 */
typedef struct {
    size_t length;
    complexes roots;
} fft_columns;

/* A real signal is taken as half as many complex numbers, in rows of one vector. The columns are
 * transformed, turned by `twiddles` and transposed, and the new columns are transformed. `mirror`
 * then parts the even samples' transform from the odd ones'. */
typedef struct {
    size_t length;
    fft_columns down, across;
    complexes twiddles, mirror;
} fft_real;

/* Whether the length has no prime factor above 5. */
int gmsim_fft_possible(size_t length);

/* These return 0 if memory runs out. A plan that began as zeros can be freed in any case. A real
 * signal's length is a multiple of 128. */
int gmsim_fft_columns_plan(fft_columns *plan, size_t length);
int gmsim_fft_real_plan(fft_real *plan, size_t length);

void gmsim_fft_columns_free(fft_columns *plan);
void gmsim_fft_real_free(fft_real *plan);

#endif
