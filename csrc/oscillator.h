/* Internal: oscillators that share a time step, laid out one to a lane. */
#ifndef GMSIM_OSCILLATOR_H
#define GMSIM_OSCILLATOR_H

#include <stddef.h>

#define TWO_PI 6.283185307179586
#define GROUND_BLOCK 1024
#define BANK_VECTORS 4
#define BANK_CAPACITY (BANK_VECTORS * 8)

/* Oscillator i follows, for ground acceleration g and pseudo-acceleration y,
 *   y[n] = feedback[0] y[n-1] + feedback[1] y[n-2] + gain[0] g[n] + gain[1] g[n-1] + gain[2]
 * g[n-2].
 */
typedef struct {
    size_t count, substeps;
    double feedback[2][BANK_CAPACITY], gain[3][BANK_CAPACITY];
    double last[BANK_CAPACITY], before_last[BANK_CAPACITY], peak[BANK_CAPACITY];
} oscillator_bank;

/* Whether oscillators can have these periods and this damping. */
int gmsim_oscillators_valid(double dt, const double *periods, size_t count, double damping);

/* Fill the bank, one step on from rest, with as many of the first periods as fit and share a step.
 * So sorted periods run fastest. */
void gmsim_bank_fill(oscillator_bank *bank, size_t lanes, const double *ground, double dt,
                     const double *periods, size_t count, double damping);

/* Bilinear oscillator i follows y'' + 2 damping y' + hardening y + z = -g, with time in radians of
 * its own motion. The force z of its yielding spring follows (1 - hardening) y, within +-limit. */
typedef struct {
    size_t count;
    double damping, hardening;
    double angle[BANK_CAPACITY], limit[BANK_CAPACITY];
    double y[BANK_CAPACITY], rate[BANK_CAPACITY], acceleration[BANK_CAPACITY], z[BANK_CAPACITY];
    double peak[BANK_CAPACITY];
} bilinear_bank;

/* Write `count` values of the interpolated ground motion, from step `first` on. */
static inline void interpolate_ground(const double *ground, size_t substeps, size_t first,
                                      size_t count, double *values) {
    const double fraction = 1.0 / (double)substeps;
    const double *sample = ground + first / substeps;
    int phase = (int)(first % substeps);
    for (size_t n = 0; n < count; sample++, phase = 0) {
        const double from = sample[0];
        if (!phase) values[n++] = from, phase++;
        /* The last sample has none after it. */
        if (n == count || substeps == 1) continue;
        const double step = (sample[1] - from) * fraction;
        for (; phase < (int)substeps && n < count; phase++) values[n++] = from + step * phase;
    }
}

#endif
