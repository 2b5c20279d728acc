/* Internal: the single-precision kernels, as one table of functions for each instruction set.
 *
 * A kernel is written once, in a *_singles.h file, over the primitives that each singles_*.c
 * defines. A vector holds eight floats everywhere, so all paths share one layout of memory.
 */
#ifndef GMSIM_SINGLES_H
#define GMSIM_SINGLES_H

#include "fft.h"

#define SINGLES 8
#define PEAK_VECTORS 4
#define PEAK_LANES (PEAK_VECTORS * SINGLES)
#define PEAK_TAPS 4

/* Oscillator i follows, for ground acceleration g and pseudo-acceleration y,
 *   change[n] = inertia change[n-1] - stiffness y[n-1] + sum over k of taps[k] g[n-k],
 *   y[n] = y[n-1] + change[n].
 * Unlike a recurrence in y alone, this keeps long periods exact in single precision. */
typedef struct {
    float inertia[PEAK_LANES], stiffness[PEAK_LANES], taps[PEAK_TAPS][PEAK_LANES];
} peak_bank;

/* Those that write `out` work in whole vectors, so they may pass `count` by up to seven values.
 * `out` may be one of the inputs. */
typedef struct gmsim_singles {
    /* a_weight a + b_weight b */
    void (*combine)(float *out, const float *a, float a_weight, const float *b, float b_weight,
                    size_t count);
    /* a b */
    void (*multiply)(float *out, const float *a, const float *b, size_t count);
    /* out + a^2 */
    void (*add_squares)(float *out, const float *a, size_t count);
    /* offset + slope n */
    void (*line)(float *out, float offset, float slope, size_t count);
    /* exp(offset + slope a) */
    void (*exponential)(float *out, const float *a, float offset, float slope, size_t count);

    double (*sum)(const float *a, size_t count);
    double (*dot)(const float *a, const float *b, size_t count);
    /* The largest |a|, of a whole number of vectors. */
    float (*peak)(const float *a, size_t count);
    /* Write each oscillator's largest |y|, from rest. `ground` is read from ground[-3] on. */
    void (*shake)(const peak_bank *bank, const float *ground, size_t count, float *peaks);

    /* The Fourier transform of each column of `data`, whose rows are a whole number of vectors.
     * `spare` is as large, and the two may change places. */
    void (*transform_columns)(const fft_columns *plan, size_t width, complexes *data,
                              complexes *spare);
    /* The bins of a real signal from 0 to Nyquist, and the signal of such bins. `work` is two
     * arrays with the room of a spectrum. */
    void (*transform)(const fft_real *plan, const float *signal, complexes spectrum,
                      const complexes *work);
    void (*invert)(const fft_real *plan, complexes spectrum, float *signal, const complexes *work);
} gmsim_singles;

extern const gmsim_singles gmsim_singles_portable, gmsim_singles_neon, gmsim_singles_avx2;

#endif
