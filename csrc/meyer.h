/* Internal: from Meyer wavelet packets to the Fourier transform of their signal.
 *
 * Meyer's filters are short in frequency, so all the levels fold into one sparse matrix between the
 * bands' short transforms and the signal's long one.
 */
#ifndef GMSIM_MEYER_H
#define GMSIM_MEYER_H

#include "singles.h"

#include <stdint.h>

typedef struct {
    uint32_t source;
    float re, im;
} meyer_term;

/* Bin k is the sum of the terms from ends[k - 1] up to ends[k]. */
typedef struct {
    size_t cells, bands;
    fft_columns in_time;
    meyer_term *terms;
    size_t *ends;
} meyer_plan;

/* Returns 0 if memory runs out. A plan that began as zeros can be freed in any case. */
int gmsim_meyer_plan(meyer_plan *plan, size_t cells, size_t bands);

void gmsim_meyer_free(meyer_plan *plan);

/* Write the bins from 0 to Nyquist, `stride` floats apart. The packets are cells x bands, and
 * `work` is two arrays of as many. */
void gmsim_meyer_rebuild(const meyer_plan *plan, const gmsim_singles *kernels, const float *packets,
                         const complexes *work, complexes spectrum, size_t stride);

#endif
