/* Internal: a motion from seed noise, band envelopes, nearby records and a gain.
 *
 * The Python package calls this, and gmsim.h's functions for motions are thin callers of it. Work
 * is done on a periodic frame of cells x bands samples, in float32. Times are in s.
 */
#ifndef GMSIM_SYNTHESIS_H
#define GMSIM_SYNTHESIS_H

#include "gmsim.h"

/* Each octave has an envelope. The first holds all below its centre, and the last all above. */
#define GMSIM_OCTAVES 7
#define GMSIM_FIRST_OCTAVE_HZ 0.25
#define GMSIM_MOST_TIMES 16

/* What all motions on frames of one length share. It never changes, so threads may share it. */
typedef struct gmsim_synthesis gmsim_synthesis;

/* The direct wave: an impulse that takes a share of the noise's power at each octave's centre. Its
 * phase is that of `phasor`, a complex number whose mean square over all seeds is 1. */
typedef struct {
    double time, phasor[2], shares[GMSIM_OCTAVES];
} gmsim_pulse;

typedef struct {
    double log_pga, log_pgv, log_energy; /* the energy is the integral of a^2 */
    const double *log_spectrum;          /* pseudo-acceleration at 5 % damping, by period */
    const double *log_fourier;           /* rms Fourier amplitude of the acceleration, by band */
    const double *times;                 /* from the onset on; at least two */
    size_t time_count;
    /* GMSIM_OCTAVES x time_count: the share of each octave's energy that follows each time. */
    const double *shares;
    gmsim_pulse pulse;
    double rise[2], fall[2]; /* when the taper on the displacement opens, and when it closes */
    /* A power that is measured over n cycles is pooled with its expected value, which counts for
     * this many. With 0 every accident of the noise is corrected, however few its cycles. */
    double prior_cycles;
    int rounds; /* of matching the gain */
} gmsim_targets;

/* An acceleration at the frame's step, with its weight at the centre of each Fourier band. */
typedef struct {
    const float *samples;
    size_t count;
    double start;
    const double *weights;
} gmsim_waveform;

/* What is known of a motion: a weighted sum of waveforms. The noise makes up the rest, with this
 * share of the amplitude at the centre of each Fourier band. */
typedef struct {
    const gmsim_waveform *waveforms;
    size_t count;
    const double *noise_weights;
} gmsim_known;

/* The arguments are as for gmsim_steering_create. */
gmsim_status gmsim_synthesis_create(gmsim_axis periods, gmsim_axis band_edges, size_t cells,
                                    size_t bands, double dt, gmsim_isa isa,
                                    gmsim_synthesis **synthesis);

void gmsim_synthesis_free(gmsim_synthesis *synthesis);

/* The number of floats in `work`. */
size_t gmsim_synthesis_work_count(const gmsim_synthesis *synthesis);

/* Write the live samples of the `acceleration`, which starts and ends at rest, and its `misfit`:
 * the rms of ln(PSA / target). `packets` are the seed noise: cells x bands Meyer wavelet packets of
 * unit variance. `known` may be NULL. Fails with GMSIM_SINGULAR if the result is empty or not
 * finite. */
gmsim_status gmsim_synthesize(const gmsim_synthesis *synthesis, const gmsim_frame *frame,
                              const gmsim_targets *targets, const float *packets,
                              const gmsim_known *known, float *work, double *acceleration,
                              double *misfit);

#endif
