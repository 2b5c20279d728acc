/* Internal: what the steering_*.c files share. */
#ifndef GMSIM_STEERING_H
#define GMSIM_STEERING_H

#include "kernels.h"
#include "meyer.h"
#include "steering_tuning.h"

#include <math.h>

#define MOST_MARKS 16
#define MOST_BANDS 16
#define MOST_NODES (PEAK_LANES + 8)
#define MOST_SLICES 192
#define MOST_AMPLITUDES (3 + PEAK_LANES + MOST_BANDS)

/* The amplitudes that the gain is fitted to: these three, the oscillators, the Fourier bands. */
enum { PGA, PGV, ROOT_ENERGY, FIRST_OSCILLATOR };

typedef struct {
    size_t count;
    double at[MOST_MARKS];
} fraction_list;

/* A run of Fourier bins, narrow enough to be treated as one frequency. */
typedef struct {
    size_t first, end;
    size_t node;   /* the one below it */
    double onward; /* how far it lies toward the next */
    /* How much of its power each amplitude takes up. */
    double transfer[MOST_AMPLITUDES];
} slice;

typedef struct {
    size_t periods, bands, amplitudes, nodes, slice_count;
    double weights[MOST_AMPLITUDES];
    double band_widths[MOST_BANDS], log_band_centres[MOST_BANDS], log_nodes[MOST_NODES];
    slice slices[MOST_SLICES];
    peak_bank bank;
    size_t period_of_lane[PEAK_LANES];
} gain_plan;

struct gmsim_steering {
    const gmsim_singles *kernels;
    double dt, duration;
    size_t cells, bands, length, bins;
    fraction_list fractions, velocity_fractions, treble_fractions;
    fft_real fft;
    meyer_plan meyer;
    gain_plan gain;
    /* By bin, all in the allocation of the first. The differentiator acts on power. */
    float *log_hz, *pass_band, *deep_pass, *differentiator;
    complexes integrator;
};

/* One motion in the making. Its unit of velocity is the PGV aimed at, so that single precision has
 * the same room for any earthquake. */
typedef struct {
    const gmsim_steering *plan;
    const gmsim_singles *kernels;
    const gmsim_frame *frame;
    const gmsim_aims *aims;
    float *velocity, *deep, *low, *middle, *treble; /* the whole, and its four parts */
    float *partner, *partner_low, *low_pass, *treble_pass, *spare[3];
    complexes spectrum, filtered, fft_work[2];
} motion;

/* The workspace is cut into series, each with room before and after the frame's samples. */
#define WORK_SERIES 16
float *gmsim_work_series(const gmsim_steering *plan, float *work, size_t number);

/* Whether the aims are finite and in order, and the frame holds them. */
int gmsim_aims_valid(const gmsim_steering *plan, const gmsim_frame *frame, const gmsim_aims *aims);

/* Fill in plan->gain. Returns 0 if the axes are invalid, or too long for it. */
int gmsim_gain_plan(gmsim_steering *plan, const gmsim_steering_axes *axes);

/* Multiply the spectrum by the gain that best removes the velocity's misfits. */
void gmsim_apply_gain(const motion *m);

/* Write, for each bin, the exponential of a function that is linear in ln f between nodes. */
void gmsim_gain_curve(const gmsim_steering *plan, const double *log_nodes, const double *logs,
                      size_t count, float *curve);

/* What an envelope is to bring about, and how far it is to go: 1 would do for a part alone. */
typedef struct {
    const double *marks;
    const fraction_list *fractions;
    double strength;
} build_up;

/* Write the gain on `part` that brings the energy of `whole` toward its shares between the marks.
 * `rest` is their difference, or NULL if they are one. `envelope` may be any of the three. */
void gmsim_envelope(const motion *m, const float *whole, const float *part, const float *rest,
                    build_up aim, float *envelope);

/* Let the velocity's displacement out from rest, and draw it in again. */
void gmsim_confine(const motion *m);

/* Take out the final velocity and displacement that the trapezoidal rule would find. */
void gmsim_bring_to_rest(double *acceleration, size_t count);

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

/* A time on the aims' clock, in samples of the frame. */
static inline double place_of(const motion *m, double seconds) {
    return (seconds - m->frame->start) / m->plan->dt;
}

/* Write the backward differences of a periodic series, per second. */
static inline void differentiate(const motion *m, float *series, float *rate) {
    series[-1] = series[m->plan->length - 1];
    m->kernels->rate(rate, series, (float)(1 / m->plan->dt), m->plan->length);
}

#endif
