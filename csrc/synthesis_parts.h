/* Internal: what the synthesis_*.c files share, and every constant that shapes a motion. */
#ifndef GMSIM_SYNTHESIS_PARTS_H
#define GMSIM_SYNTHESIS_PARTS_H

#include "kernels.h"
#include "meyer.h"
#include "synthesis.h"

#include <math.h>

/* How far ln(power) lies below the first interval's at the onset, and how far it falls after the
 * last time in a span as long as the last interval. Under 1 % of the energy lies at these two ends.
 */
#define ONSET_DROP 3.0
#define CODA_DROP 2.0
/* The penalties on a rough gain and on an uneven one. Smaller ones let the gain ring, and widen
 * neighbours' worst differences; larger ones leave spectra smoother than the library's. */
#define ROUGHNESS 0.15
#define UNEVENNESS 0.1
/* The weight of a Fourier band's misfit, which is only to speak where no oscillator does. A peak's
 * is 1, as an oscillator's is: more on PGV widens neighbours' worst differences by a third. */
#define FOURIER_WEIGHT 0.5
/* An oscillator that has only so long to build up to its peak answers to a wider band, as if it had
 * more damping (Vanmarcke 1976). This is a usual length of strong shaking. */
#define BUILD_UP_S 10.0
/* No correction, of an envelope or of the gain, passes this in ln(amplitude): a factor of 4. */
#define LARGEST_CORRECTION 1.386

/* So many octaves take the seed noise only up to twice their centres. */
#define LOW_OCTAVES 2

#define DAMPING 0.05
#define MOST_BANDS 16
#define MOST_NODES (PEAK_LANES + MOST_BANDS)
#define MOST_SLICES 192
#define MOST_AMPLITUDES (3 + PEAK_LANES + MOST_BANDS)

/* The amplitudes that the gain is fitted to: these three, the oscillators, the Fourier bands. */
enum { PGA, PGV, ROOT_ENERGY, FIRST_OSCILLATOR };

/* A run of Fourier bins, narrow enough to be treated as one frequency. */
typedef struct {
    size_t first, end;
    size_t octave;
    size_t node;   /* the one below it */
    double onward; /* how far it lies toward the next */
    /* How much of its power each amplitude takes up. */
    double transfer[MOST_AMPLITUDES];
} slice;

typedef struct {
    size_t periods, bands, amplitudes, nodes, slice_count;
    double band_widths[MOST_BANDS], log_band_centres[MOST_BANDS], log_nodes[MOST_NODES];
    slice slices[MOST_SLICES];
    peak_bank bank;
    size_t period_of_lane[PEAK_LANES];
} gain_plan;

struct gmsim_synthesis {
    const gmsim_singles *kernels;
    double dt, duration;
    size_t cells, bands, length, bins;
    fft_real fft;
    meyer_plan meyer;
    gain_plan gain;
    /* By bin, all in the allocation of the first. The octaves' filters sum to one. */
    float *log_hz, *noise_band, *known_band, *octaves[GMSIM_OCTAVES], *low_passes[LOW_OCTAVES];
    double octave_shares[GMSIM_OCTAVES]; /* of white noise's power, once it is filtered */
};

/* One motion in the making. Its unit of acceleration is the target's PGA, so that float32 has the
 * same room for any earthquake. */
typedef struct {
    const gmsim_synthesis *plan;
    const gmsim_singles *kernels;
    const gmsim_frame *frame;
    const gmsim_targets *targets;
    complexes seed, spectrum, filtered, fft_work[2];
    float *noise_power, *known_power; /* by bin, and averaged over all seeds */
    float *noise, *spare[3];
} motion;

/* Check the arguments, and share out the workspace. Returns 0 if they are invalid. */
int gmsim_begin(motion *m, const gmsim_synthesis *plan, const gmsim_frame *frame,
                const gmsim_targets *targets, float *work);

/* The rest of gmsim_synthesize, once m->seed holds the transform of the seed noise. */
gmsim_status gmsim_complete(const motion *m, const gmsim_known *known, double *acceleration,
                            double *misfit);

/* Fill in plan->gain. Returns 0 if the axes are too long for it, or do not suit the frame. */
int gmsim_gain_plan(gmsim_synthesis *plan, gmsim_axis periods, gmsim_axis band_edges);

/* Write an octave's envelope, whose integral of squares is 1. `noise` is the seed noise in that
 * octave, or NULL for the envelope that suits any. */
void gmsim_envelope(const motion *m, size_t octave, const float *noise, float *envelope);

/* Write the motion that m->spectrum holds, tapered, with its measures' misfits in ln. */
void gmsim_measure(const motion *m, double *acceleration, double *misfits);

/* Multiply the spectrum by the gain that best removes the misfits. `total` is the logarithm of all
 * the gains so far, at each node. */
void gmsim_match_gain(const motion *m, double *misfits, double *total);

/* Write, for each bin, a function that is linear in ln f between nodes, and level beyond them. */
void gmsim_curve(const gmsim_synthesis *plan, const double *log_nodes, const double *values,
                 size_t count, float *curve);

static inline double clipped(double x, double least, double most) {
    return x < least ? least : x > most ? most : x;
}

static inline double square(double x) { return x * x; }

/* The first whole number at or after x, within 0 to `end`. */
static inline size_t index_from(double x, size_t end) {
    return (size_t)ceil(clipped(x, 0, (double)end));
}

/* The broken line through some points, which is level beyond them. */
static inline double interpolated(double x, const double *xs, const double *ys, size_t count) {
    size_t i = 1;
    while (i + 1 < count && xs[i] < x) i++;
    return ys[i - 1] + (ys[i] - ys[i - 1]) * clipped((x - xs[i - 1]) / (xs[i] - xs[i - 1]), 0, 1);
}

static inline int finite_values(const double *values, size_t count) {
    for (size_t i = 0; values && i < count; i++)
        if (!isfinite(values[i])) return 0;
    return values != NULL;
}

static inline int increasing(const double *values, size_t count) {
    for (size_t i = 0; values && i < count; i++)
        if (!isfinite(values[i]) || (i && values[i] <= values[i - 1])) return 0;
    return values != NULL;
}

/* A time on the targets' clock, in samples of the frame. */
static inline double place_of(const motion *m, double seconds) {
    return (seconds - m->frame->start) / m->plan->dt;
}

/* The length of an interval between the targets' times. The last, which has no end, counts as long
 * as the one before it. */
static inline double span_of(const gmsim_targets *targets, size_t interval) {
    const size_t end = interval + 1 < targets->time_count ? interval + 1 : interval;
    return targets->times[end] - targets->times[end - 1];
}

/* The weight of a power that was measured over so many cycles, beside its expected value. */
static inline double trust_in(const gmsim_targets *targets, double cycles) {
    return cycles / (cycles + targets->prior_cycles);
}

static inline void filter(const motion *m, complexes out, complexes in, const float *gain) {
    m->kernels->multiply(out.re, in.re, gain, m->plan->bins);
    m->kernels->multiply(out.im, in.im, gain, m->plan->bins);
}

#endif
