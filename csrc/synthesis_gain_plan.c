/* How each amplitude of a motion answers to a gain in frequency, and the oscillators that measure
 * its spectrum. */
#include "synthesis_parts.h"

#define SLICES_AN_OCTAVE 12
/* No slice begins within this many octaves of Nyquist. */
#define TOP_MARGIN 0.04

/* Give the oscillator a lane for each of the steps that gmsim_response_spectrum takes between two
 * samples. Seen once a sample, each has the oscillator's own decay, and taps that follow from its
 * response to one pulse. */
static int add_oscillator(gain_plan *gain, size_t *lane, size_t number, double period, double dt) {
    const double pulse[PEAK_TAPS + 1] = {0, 1};
    double response[PEAK_TAPS * PEAK_LANES + 1];
    const size_t substeps = gmsim_oscillator_substeps(dt, period);
    if (*lane + substeps > PEAK_LANES ||
        gmsim_oscillator_response(pulse, PEAK_TAPS + 1, dt, period, DAMPING, response) != GMSIM_OK)
        return 0;
    const double angle = TWO_PI * dt / period, decay = exp(-DAMPING * angle);
    const double poles[] = {1, -2 * decay * cos(angle * sqrt(1 - square(DAMPING))), square(decay)};
    for (size_t step = 1; step <= substeps; step++, ++*lane) {
        gain->period_of_lane[*lane] = number;
        gain->bank.inertia[*lane] = (float)poles[2];
        gain->bank.stiffness[*lane] = (float)(poles[0] + poles[1] + poles[2]);
        for (size_t k = 0; k < PEAK_TAPS; k++) {
            double tap = 0;
            for (size_t j = 0; j <= k && j < 3; j++)
                tap += poles[j] * response[(k - j) * substeps + step];
            gain->bank.taps[k][*lane] = (float)tap;
        }
    }
    return 1;
}

/* The gain has a node at each period, and at the centres of the Fourier bands beyond them. */
static void place_nodes(gain_plan *gain, gmsim_axis periods) {
    const double lowest = -log(periods.values[periods.count - 1]),
                 highest = -log(periods.values[0]);
    for (size_t i = 0; i < gain->bands && gain->log_band_centres[i] < lowest; i++)
        gain->log_nodes[gain->nodes++] = gain->log_band_centres[i];
    for (size_t i = periods.count; i-- > 0;)
        gain->log_nodes[gain->nodes++] = -log(periods.values[i]);
    for (size_t i = 0; i < gain->bands; i++)
        if (gain->log_band_centres[i] > highest)
            gain->log_nodes[gain->nodes++] = gain->log_band_centres[i];
}

static int cut_slices(gmsim_synthesis *plan, double lowest_hz) {
    gain_plan *gain = &plan->gain;
    const double octaves = log2(0.5 / plan->dt / lowest_hz) - TOP_MARGIN;
    if (octaves * SLICES_AN_OCTAVE > MOST_SLICES) return 0;
    for (size_t i = 0, last = 0; (double)i < octaves * SLICES_AN_OCTAVE; i++) {
        const double hz = lowest_hz * exp2((double)i / SLICES_AN_OCTAVE);
        const size_t first = index_from(hz * plan->duration - 0.25, plan->bins - 1);
        if (first == last) continue;
        if (gain->slice_count) gain->slices[gain->slice_count - 1].end = first;
        gain->slices[gain->slice_count++] = (slice){.first = first, .end = plan->bins};
        last = first;
    }
    /* The lowest band must reach into the first slice. */
    return gain->slice_count && ((double)gain->slices[0].first - 0.5) / plan->duration <
                                    lowest_hz + gain->band_widths[0];
}

static void describe(const gmsim_synthesis *plan, gmsim_axis periods, const double *edges,
                     slice *s) {
    const gain_plan *gain = &plan->gain;
    const double hz = (double)(s->first + s->end - 1) / 2 / plan->duration;
    const double low = ((double)s->first - 0.5) / plan->duration;
    const double high = fmin(((double)s->end - 0.5) / plan->duration, 0.5 / plan->dt);
    const double *nodes = gain->log_nodes;
    while (s->node + 2 < gain->nodes && nodes[s->node + 1] < log(hz)) s->node++;
    s->onward = clipped((log(hz) - nodes[s->node]) / (nodes[s->node + 1] - nodes[s->node]), 0, 1);

    s->octave = (size_t)clipped(log2(hz / GMSIM_FIRST_OCTAVE_HZ) + 0.5, 0, GMSIM_OCTAVES - 1);
    s->transfer[PGA] = s->transfer[ROOT_ENERGY] = 1;
    s->transfer[PGV] = 1 / square(hz);
    double *oscillators = s->transfer + FIRST_OSCILLATOR, *bands = oscillators + gain->periods;
    for (size_t i = 0; i < gain->periods; i++) {
        const double tuning = periods.values[i] * hz;
        const double damping = DAMPING + periods.values[i] / (TWO_PI * BUILD_UP_S);
        oscillators[i] = 1 / (square(1 - square(tuning)) + square(2 * damping * tuning));
    }
    for (size_t i = 0; i < gain->bands; i++)
        bands[i] = fmax(fmin(high, edges[i + 1]) - fmax(low, edges[i]), 0) / (high - low);
}

int gmsim_gain_plan(gmsim_synthesis *plan, gmsim_axis periods, gmsim_axis band_edges) {
    gain_plan *gain = &plan->gain;
    const double *edges = band_edges.values, nyquist = 0.5 / plan->dt * (1 + 1e-9);
    gain->periods = periods.count;
    for (size_t i = 0, lane = 0; i < gain->periods; i++)
        if (!add_oscillator(gain, &lane, i, periods.values[i], plan->dt)) return 0;

    while (gain->bands + 1 < band_edges.count && edges[gain->bands + 1] <= nyquist) gain->bands++;
    if (gain->bands < 2 || gain->bands > MOST_BANDS) return 0;
    for (size_t i = 0; i < gain->bands; i++) {
        gain->band_widths[i] = edges[i + 1] - edges[i];
        gain->log_band_centres[i] = log(edges[i] * edges[i + 1]) / 2;
    }

    gain->amplitudes = FIRST_OSCILLATOR + gain->periods + gain->bands;
    place_nodes(gain, periods);
    if (!cut_slices(plan, edges[0])) return 0;
    for (size_t i = 0; i < gain->slice_count; i++) describe(plan, periods, edges, gain->slices + i);
    return 1;
}
