/* How each amplitude of a motion answers to a gain in frequency, and the oscillators that measure
 * its spectrum. */
#include "steering.h"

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

static int place_nodes(gain_plan *gain, const gmsim_steering_axes *axes) {
    const double top[] = {TOP_NODES_HZ};
    gain->log_nodes[gain->nodes++] = log(axes->band_edges.values[0]);
    for (size_t i = gain->periods; i-- > 0 && axes->periods.values[i] >= SHORTEST_NODE_S;)
        gain->log_nodes[gain->nodes++] = -log(axes->periods.values[i]);
    for (size_t i = 0; i < sizeof top / sizeof *top; i++)
        gain->log_nodes[gain->nodes++] = log(top[i]);
    return gain->log_nodes[0] < gain->log_nodes[1];
}

static int cut_slices(gmsim_steering *plan, double lowest_hz) {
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

static void describe(const gmsim_steering *plan, const gmsim_steering_axes *axes, slice *s) {
    const gain_plan *gain = &plan->gain;
    const double hz = (double)(s->first + s->end - 1) / 2 / plan->duration;
    const double low = ((double)s->first - 0.5) / plan->duration;
    const double high = fmin(((double)s->end - 0.5) / plan->duration, 0.5 / plan->dt);
    const double *nodes = gain->log_nodes, *edges = axes->band_edges.values;
    while (s->node + 2 < gain->nodes && nodes[s->node + 1] < log(hz)) s->node++;
    s->onward = clipped((log(hz) - nodes[s->node]) / (nodes[s->node + 1] - nodes[s->node]), 0, 1);

    s->transfer[PGA] = s->transfer[ROOT_ENERGY] = 1;
    s->transfer[PGV] = 1 / square(hz);
    double *oscillators = s->transfer + FIRST_OSCILLATOR, *bands = oscillators + gain->periods;
    for (size_t i = 0; i < gain->periods; i++) {
        const double tuning = axes->periods.values[i] * hz;
        oscillators[i] = 1 / (square(1 - square(tuning)) + square(2 * DAMPING * tuning));
    }
    for (size_t i = 0; i < gain->bands; i++)
        bands[i] = fmax(fmin(high, edges[i + 1]) - fmax(low, edges[i]), 0) / (high - low);
}

int gmsim_gain_plan(gmsim_steering *plan, const gmsim_steering_axes *axes) {
    gain_plan *gain = &plan->gain;
    const double *edges = axes->band_edges.values, nyquist = 0.5 / plan->dt * (1 + 1e-9);
    gain->periods = axes->periods.count;
    for (size_t i = 0, lane = 0; i < gain->periods; i++)
        if (!add_oscillator(gain, &lane, i, axes->periods.values[i], plan->dt)) return 0;

    while (gain->bands + 1 < axes->band_edges.count && edges[gain->bands + 1] <= nyquist)
        gain->bands++;
    if (gain->bands < 2 || gain->bands > MOST_BANDS) return 0;
    for (size_t i = 0; i < gain->bands; i++) {
        gain->band_widths[i] = edges[i + 1] - edges[i];
        gain->log_band_centres[i] = log(edges[i] * edges[i + 1]) / 2;
    }

    gain->amplitudes = FIRST_OSCILLATOR + gain->periods + gain->bands;
    gain->weights[PGA] = PGA_WEIGHT;
    gain->weights[PGV] = PGV_WEIGHT;
    gain->weights[ROOT_ENERGY] = ENERGY_WEIGHT;
    for (size_t i = FIRST_OSCILLATOR; i < gain->amplitudes; i++)
        gain->weights[i] = i < FIRST_OSCILLATOR + gain->periods ? 1 : FOURIER_WEIGHT;
    if (edges[gain->bands - 1] >= UNWATCHED_HZ) gain->weights[gain->amplitudes - 1] = 1;

    if (!place_nodes(gain, axes) || !cut_slices(plan, edges[0])) return 0;
    for (size_t i = 0; i < gain->slice_count; i++) describe(plan, axes, gain->slices + i);
    return 1;
}
