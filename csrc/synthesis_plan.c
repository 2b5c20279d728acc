/* What all motions of one length share, and the checks on each one's arguments. */
#include "synthesis_parts.h"

#include <stdint.h>
#include <stdlib.h>

#define LONGEST_FRAME ((size_t)1 << 22)
/* Stands for 0 Hz, which has no logarithm. */
#define LOWEST_HZ 1e-3
/* A delay of part of a sample rings at Nyquist, so the band is tapered from this share of it. */
#define TOP_TAPER 0.94

/* The workspace is cut into series, with room before and after each. In floats, the odd number of
 * cache lines between them keeps them out of each other's sets. */
#define WORK_SERIES 10
#define CACHE_LINE 16
#define SERIES_GAP (5 * CACHE_LINE)

/* Whether each is from 0 to 1, or past it only by rounding. */
static int shares_valid(const double *values, size_t count) {
    for (size_t i = 0; values && i < count; i++)
        if (!(values[i] >= -1e-12 && values[i] <= 1 + 1e-12)) return 0;
    return values != NULL;
}

static int positive_axis(gmsim_axis axis) {
    return axis.count >= 2 && increasing(axis.values, axis.count) && axis.values[0] > 0;
}

static int shape_valid(size_t cells, size_t bands, double dt) {
    return bands >= 128 && !(bands & (bands - 1)) && gmsim_fft_possible(cells) &&
           cells <= LONGEST_FRAME / bands && dt > 0 && isfinite(dt);
}

static double high_pass(double over_corner, int order) {
    return 1 - 1 / (1 + pow(over_corner, order));
}

static int tabulate_bins(gmsim_synthesis *plan) {
    const size_t room = plan->bins + SINGLES;
    if (!(plan->log_hz = calloc((3 + GMSIM_OCTAVES + LOW_OCTAVES) * room, sizeof(float)))) return 0;
    plan->noise_band = plan->log_hz + room;
    plan->known_band = plan->log_hz + 2 * room;
    for (size_t i = 0; i < GMSIM_OCTAVES; i++) plan->octaves[i] = plan->log_hz + (3 + i) * room;
    for (size_t i = 0; i < LOW_OCTAVES; i++)
        plan->low_passes[i] = plan->log_hz + (3 + GMSIM_OCTAVES + i) * room;

    const double lowest_hz = exp(plan->gain.log_band_centres[0]);
    for (size_t k = 0; k < plan->bins; k++) {
        const double hz = (double)k / plan->duration, spare = 1 - 2 * hz * plan->dt;
        plan->log_hz[k] = (float)log(fmax(hz, LOWEST_HZ));
        /* The noise's displacement spectrum falls below the lowest band's centre, so it has no
         * offset to be taken back. A record keeps what it has for an octave and a half more. */
        const double top = square(sin(TWO_PI / 4 * fmin(spare / (1 - TOP_TAPER), 1)));
        plan->noise_band[k] = (float)(top * fmin(2 * high_pass(hz / lowest_hz, 6), 1));
        plan->known_band[k] = (float)(top * high_pass(3 * hz / lowest_hz, 4));
        for (int i = 0; i < LOW_OCTAVES; i++)
            plan->low_passes[i][k] =
                (float)(1 - high_pass(hz / ldexp(2 * GMSIM_FIRST_OCTAVE_HZ, i), 4));

        const double place = log2(fmax(hz / GMSIM_FIRST_OCTAVE_HZ, 1));
        const size_t below = (size_t)fmin(place, GMSIM_OCTAVES - 2);
        const double upper = square(sin(TWO_PI / 4 * fmin(place - (double)below, 1)));
        plan->octaves[below][k] = (float)(1 - upper);
        plan->octaves[below + 1][k] = (float)upper;
        plan->octave_shares[below] += square(1 - upper) / (double)plan->bins;
        plan->octave_shares[below + 1] += square(upper) / (double)plan->bins;
    }
    return 1;
}

static gmsim_status fill(gmsim_synthesis *plan, gmsim_axis periods, gmsim_axis band_edges) {
    if (!gmsim_gain_plan(plan, periods, band_edges)) return GMSIM_INVALID_ARGUMENT;
    return tabulate_bins(plan) && gmsim_fft_real_plan(&plan->fft, plan->length) &&
                   gmsim_meyer_plan(&plan->meyer, plan->cells, plan->bands)
               ? GMSIM_OK
               : GMSIM_OUT_OF_MEMORY;
}

gmsim_status gmsim_synthesis_create(gmsim_axis periods, gmsim_axis band_edges, size_t cells,
                                    size_t bands, double dt, gmsim_isa isa,
                                    gmsim_synthesis **synthesis) {
    const gmsim_kernels *kernels = gmsim_kernels_for(isa);
    if (!kernels) return GMSIM_UNSUPPORTED_ISA;
    if (!synthesis || !shape_valid(cells, bands, dt) || !positive_axis(periods) ||
        !positive_axis(band_edges))
        return GMSIM_INVALID_ARGUMENT;
    gmsim_synthesis *plan = calloc(1, sizeof *plan);
    if (!plan) return GMSIM_OUT_OF_MEMORY;
    plan->kernels = kernels->singles;
    plan->dt = dt;
    plan->cells = cells;
    plan->bands = bands;
    plan->length = cells * bands;
    plan->bins = plan->length / 2 + 1;
    plan->duration = (double)plan->length * dt;
    const gmsim_status status = fill(plan, periods, band_edges);
    if (status == GMSIM_OK)
        *synthesis = plan;
    else
        gmsim_synthesis_free(plan);
    return status;
}

void gmsim_synthesis_free(gmsim_synthesis *synthesis) {
    if (!synthesis) return;
    gmsim_fft_real_free(&synthesis->fft);
    gmsim_meyer_free(&synthesis->meyer);
    free(synthesis->log_hz);
    free(synthesis);
}

size_t gmsim_synthesis_work_count(const gmsim_synthesis *synthesis) {
    return synthesis ? WORK_SERIES * (synthesis->length + SERIES_GAP) + 2 * CACHE_LINE : 0;
}

static int valid(const gmsim_synthesis *plan, const gmsim_frame *frame,
                 const gmsim_targets *targets) {
    const double numbers[] = {targets->log_pga,      targets->log_pgv, targets->log_energy,
                              targets->prior_cycles, frame->start,     frame->delay};
    const double span[] = {targets->rise[0], targets->rise[1], targets->fall[0], targets->fall[1]};
    const gmsim_pulse *pulse = &targets->pulse;
    if (!isfinite(pulse->time) || !finite_values(pulse->phasor, 2) ||
        !shares_valid(pulse->shares, GMSIM_OCTAVES) || targets->prior_cycles < 0 ||
        targets->rounds < 0)
        return 0;
    return finite_values(numbers, sizeof numbers / sizeof *numbers) && increasing(span, 4) &&
           finite_values(targets->log_spectrum, plan->gain.periods) &&
           finite_values(targets->log_fourier, plan->gain.bands) && targets->time_count >= 2 &&
           targets->time_count <= GMSIM_MOST_TIMES &&
           increasing(targets->times, targets->time_count) &&
           shares_valid(targets->shares, GMSIM_OCTAVES * targets->time_count) &&
           frame->first_live >= PEAK_TAPS && frame->first_live < plan->length &&
           frame->live_count >= 4 && frame->live_count <= plan->length - frame->first_live;
}

int gmsim_begin(motion *m, const gmsim_synthesis *plan, const gmsim_frame *frame,
                const gmsim_targets *targets, float *work) {
    if (!plan || !frame || !targets || !work || !valid(plan, frame, targets)) return 0;
    *m = (motion){.plan = plan, .kernels = plan->kernels, .frame = frame, .targets = targets};
    float **series[] = {&m->noise_power, &m->noise, m->spare, m->spare + 1, m->spare + 2};
    complexes *spectra[] = {&m->seed, &m->spectrum, &m->filtered, m->fft_work, m->fft_work + 1};
    float *next = work + (2 * CACHE_LINE - (uintptr_t)work / sizeof(float) % CACHE_LINE);
    for (size_t i = 0; i < WORK_SERIES / 2; i++) {
        *series[i] = next;
        next += plan->length + SERIES_GAP;
        *spectra[i] = (complexes){next, next + plan->length / 2 + 4 * SINGLES};
        next += plan->length + SERIES_GAP;
    }
    m->known_power = m->noise_power + plan->length / 2 + 4 * SINGLES;
    return 1;
}
