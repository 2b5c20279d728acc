/* What all motions of one length share, and the checks on each one's arguments. */
#include "steering.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define BIN_TABLES 6
#define LONGEST_FRAME ((size_t)1 << 22)
/* Stands for 0 Hz, which has no logarithm and cannot be integrated. */
#define LOWEST_HZ 1e-3

/* In floats. The odd number of cache lines between series keeps them out of each other's sets. */
#define CACHE_LINE 16
#define SERIES_GAP (5 * CACHE_LINE)

static int finite_values(const double *values, size_t count) {
    for (size_t i = 0; values && i < count; i++)
        if (!isfinite(values[i])) return 0;
    return values != NULL;
}

static int increasing(const double *values, size_t count) {
    if (!finite_values(values, count)) return 0;
    for (size_t i = 1; i < count; i++)
        if (values[i] <= values[i - 1]) return 0;
    return 1;
}

static int positive_axis(gmsim_axis axis) {
    return axis.count >= 2 && increasing(axis.values, axis.count) && axis.values[0] > 0;
}

static int copy_fractions(gmsim_axis axis, fraction_list *list) {
    if (axis.count < 2 || axis.count > MOST_MARKS || !increasing(axis.values, axis.count)) return 0;
    list->count = axis.count;
    memcpy(list->at, axis.values, axis.count * sizeof(double));
    return list->at[0] >= 0 && list->at[axis.count - 1] <= 1;
}

static int shape_valid(size_t cells, size_t bands, double dt) {
    return bands >= 128 && !(bands & (bands - 1)) && gmsim_fft_possible(cells) &&
           cells <= LONGEST_FRAME / bands && dt > 0 && isfinite(dt);
}

static int tabulate_bins(gmsim_steering *plan) {
    const size_t room = plan->bins + SINGLES;
    if (!(plan->log_hz = calloc(BIN_TABLES * room, sizeof(float)))) return 0;
    plan->pass_band = plan->log_hz + room;
    plan->deep_pass = plan->log_hz + 2 * room;
    plan->differentiator = plan->log_hz + 3 * room;
    plan->integrator = (complexes){plan->log_hz + 4 * room, plan->log_hz + 5 * room};

    const double dt = plan->dt, nyquist = 0.5 / dt;
    const double corners[] = {STOP_HZ, PASS_HZ, TOP_TAPER * nyquist, nyquist};
    const double openings[] = {0, 1, 1, 0};
    for (size_t k = 0; k < plan->bins; k++) {
        const double hz = fmax((double)k / plan->duration, LOWEST_HZ), angle = TWO_PI * hz * dt / 2;
        const double passed = square(sin(TWO_PI / 4 * interpolated(hz, corners, openings, 4)));
        plan->log_hz[k] = (float)log(hz);
        plan->pass_band[k] = (float)passed;
        plan->deep_pass[k] = (float)(1 / (1 + pow(hz / DEEP_HZ, 8)));
        plan->differentiator[k] = (float)square(2 * sin(angle) / dt);
        plan->integrator.re[k] = (float)(passed * dt / 2);
        plan->integrator.im[k] = (float)(-passed * dt / 2 / tan(angle));
    }
    return 1;
}

static gmsim_status fill(gmsim_steering *plan, const gmsim_steering_axes *axes) {
    if (!copy_fractions(axes->fractions, &plan->fractions) ||
        !copy_fractions(axes->velocity_fractions, &plan->velocity_fractions) ||
        !copy_fractions(axes->treble_fractions, &plan->treble_fractions) ||
        !positive_axis(axes->periods) || !positive_axis(axes->band_edges) ||
        !gmsim_gain_plan(plan, axes))
        return GMSIM_INVALID_ARGUMENT;
    return tabulate_bins(plan) && gmsim_fft_real_plan(&plan->fft, plan->length) &&
                   gmsim_meyer_plan(&plan->meyer, plan->cells, plan->bands)
               ? GMSIM_OK
               : GMSIM_OUT_OF_MEMORY;
}

gmsim_status gmsim_steering_create(const gmsim_steering_axes *axes, size_t cells, size_t bands,
                                   double dt, gmsim_isa isa, gmsim_steering **steering) {
    const gmsim_kernels *kernels = gmsim_kernels_for(isa);
    if (!kernels) return GMSIM_UNSUPPORTED_ISA;
    if (!axes || !steering || !shape_valid(cells, bands, dt)) return GMSIM_INVALID_ARGUMENT;
    gmsim_steering *plan = calloc(1, sizeof *plan);
    if (!plan) return GMSIM_OUT_OF_MEMORY;
    plan->kernels = kernels->singles;
    plan->dt = dt;
    plan->cells = cells;
    plan->bands = bands;
    plan->length = cells * bands;
    plan->bins = plan->length / 2 + 1;
    plan->duration = (double)plan->length * dt;
    const gmsim_status status = fill(plan, axes);
    if (status == GMSIM_OK)
        *steering = plan;
    else
        gmsim_steering_free(plan);
    return status;
}

void gmsim_steering_free(gmsim_steering *steering) {
    if (!steering) return;
    gmsim_fft_real_free(&steering->fft);
    gmsim_meyer_free(&steering->meyer);
    free(steering->log_hz);
    free(steering);
}

size_t gmsim_steering_work_count(const gmsim_steering *steering) {
    return steering ? WORK_SERIES * (steering->length + SERIES_GAP) + 2 * CACHE_LINE : 0;
}

float *gmsim_work_series(const gmsim_steering *plan, float *work, size_t number) {
    const size_t past_line = (uintptr_t)work / sizeof(float) % CACHE_LINE;
    return work + (2 * CACHE_LINE - past_line) + number * (plan->length + SERIES_GAP);
}

int gmsim_aims_valid(const gmsim_steering *plan, const gmsim_frame *frame, const gmsim_aims *aims) {
    if (!plan || !frame || !aims) return 0;
    const double numbers[] = {aims->log_pga,   aims->log_pgv,   aims->log_energy,
                              aims->treble_hz, aims->centre_hz, aims->crossover_hz,
                              frame->start,    frame->delay};
    const double span[] = {aims->rise[0], aims->rise[1], aims->fall[0], aims->fall[1]};
    return finite_values(numbers, sizeof numbers / sizeof *numbers) && increasing(span, 4) &&
           aims->centre_hz > 0 && aims->crossover_hz > 0 && aims->treble_hz > 0 &&
           finite_values(aims->log_spectrum, plan->gain.periods) &&
           finite_values(aims->log_fourier, plan->gain.bands) &&
           increasing(aims->times, plan->fractions.count) &&
           increasing(aims->velocity_times, plan->velocity_fractions.count) &&
           increasing(aims->treble_times, plan->treble_fractions.count) &&
           frame->first_live >= PEAK_TAPS && frame->first_live < plan->length &&
           frame->live_count >= 4 && frame->live_count <= plan->length - frame->first_live;
}
