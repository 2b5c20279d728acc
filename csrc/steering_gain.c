/* The smooth gain in frequency that sets a motion's peaks, spectra and energy.
 *
 * Each amplitude is taken to follow its rms, so it answers to the gain in a slice by that slice's
 * share of its power. Oscillators that only follow the ground thus ask nothing of their own band.
 * The gain's logarithm is the least-squares answer to the misfits, less two penalties.
 */
#include "steering.h"

#include "small_matrices.h"

/* Each amplitude's power, and the part of it that is under each node. */
typedef struct {
    double total[MOST_AMPLITUDES], by_node[MOST_NODES][MOST_AMPLITUDES];
} powers;

static void gather_powers(const motion *m, powers *found) {
    const gain_plan *gain = &m->plan->gain;
    float *power = m->spare[0];
    m->kernels->multiply(power, m->spectrum.re, m->spectrum.re, m->plan->bins);
    m->kernels->add_squares(power, m->spectrum.im, m->plan->bins);
    for (const slice *s = gain->slices; s < gain->slices + gain->slice_count; s++) {
        const double held = m->kernels->dot(power + s->first, m->plan->differentiator + s->first,
                                            s->end - s->first);
        const double above = held * s->onward, below = held - above;
        for (size_t i = 0; i < gain->amplitudes; i++) {
            found->total[i] += held * s->transfer[i];
            found->by_node[s->node][i] += below * s->transfer[i];
            found->by_node[s->node + 1][i] += above * s->transfer[i];
        }
    }
}

/* Write the logarithm of each amplitude's aim over what it is. */
static void measure_misfits(const motion *m, const powers *power, double *misfits) {
    const gmsim_steering *plan = m->plan;
    const gain_plan *gain = &plan->gain;
    const gmsim_aims *aims = m->aims;
    float *acceleration = m->spare[0], peaks[PEAK_LANES];
    differentiate(m, m->velocity, acceleration);
    const double energy = m->kernels->dot(acceleration, acceleration, plan->length) * plan->dt;
    misfits[PGA] = aims->log_pga - log(m->kernels->peak(acceleration, plan->length));
    misfits[PGV] = aims->log_pgv - log(m->kernels->peak(m->velocity, plan->length));
    misfits[ROOT_ENERGY] = (aims->log_energy - log(energy)) / 2;

    double spectrum[PEAK_LANES] = {0};
    m->kernels->shake(&gain->bank, acceleration + m->frame->first_live, m->frame->live_count,
                      peaks);
    for (size_t lane = 0; lane < PEAK_LANES; lane++) {
        /* A lane that is not in use has no stiffness. */
        double *largest = spectrum + gain->period_of_lane[lane];
        if (gain->bank.stiffness[lane] > 0) *largest = fmax(*largest, peaks[lane]);
    }
    size_t at = FIRST_OSCILLATOR;
    for (size_t i = 0; i < gain->periods; i++, at++)
        misfits[at] = aims->log_spectrum[i] - log(spectrum[i]);
    for (size_t i = 0; i < gain->bands; i++, at++) {
        const double bins = gain->band_widths[i] * plan->duration;
        misfits[at] = aims->log_fourier[i] - log(plan->dt * sqrt(power->total[at] / bins));
    }
    for (size_t i = 0; i < gain->amplitudes; i++) misfits[i] -= aims->log_pgv;
}

/* Entry (i, j), for j <= i, of the penalties' matrix. */
static double penalty(size_t i, size_t j, size_t nodes) {
    const int neighbours = (i > 0) + (i + 1 < nodes);
    const double roughness = i == j ? neighbours : i == j + 1 ? -1 : 0;
    return square(ROUGHNESS) * roughness + square(UNEVENNESS) * ((i == j) - 1 / (double)nodes);
}

static double inner(const double *a, const double *b, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++) sum += a[i] * b[i];
    return sum;
}

/* Write the gain's logarithm at each node. The powers by node become the weighted slopes. */
static void fit_step(const gain_plan *gain, powers *power, double *misfits, double *step) {
    const size_t nodes = gain->nodes, count = gain->amplitudes;
    double normal[MOST_NODES * MOST_NODES];
    for (size_t k = 0; k < count; k++) {
        const double scale = gain->weights[k] / power->total[k];
        misfits[k] *= gain->weights[k];
        for (size_t i = 0; i < nodes; i++) power->by_node[i][k] *= scale;
    }
    for (size_t i = 0; i < nodes; i++) {
        step[i] = inner(power->by_node[i], misfits, count);
        for (size_t j = 0; j <= i; j++)
            normal[i * nodes + j] =
                inner(power->by_node[i], power->by_node[j], count) + penalty(i, j, nodes);
    }
    gmsim_matrix_solve(nodes, normal, step);
    for (size_t i = 0; i < nodes; i++) step[i] = clipped(step[i], -LARGEST_STEP, LARGEST_STEP);
}

void gmsim_gain_curve(const gmsim_steering *plan, const double *log_nodes, const double *logs,
                      size_t count, float *curve) {
    for (size_t i = 0, first = 0; i <= count; i++) {
        const size_t from = i ? i - 1 : 0;
        const size_t end =
            i < count ? index_from(exp(log_nodes[i]) * plan->duration, plan->bins) : plan->bins;
        const double slope =
            i && i < count ? (logs[i] - logs[from]) / (log_nodes[i] - log_nodes[from]) : 0;
        const double offset = logs[from] - slope * log_nodes[from];
        plan->kernels->exponential(curve + first, plan->log_hz + first, (float)offset, (float)slope,
                                   end - first);
        first = end;
    }
}

void gmsim_apply_gain(const motion *m) {
    const gmsim_steering *plan = m->plan;
    powers power = {{0}, {{0}}};
    double misfits[MOST_AMPLITUDES], step[MOST_NODES];
    gather_powers(m, &power);
    measure_misfits(m, &power, misfits);
    fit_step(&plan->gain, &power, misfits, step);

    float *curve = m->spare[0];
    gmsim_gain_curve(plan, plan->gain.log_nodes, step, plan->gain.nodes, curve);
    m->kernels->multiply(curve, curve, plan->pass_band, plan->bins);
    m->kernels->multiply(m->spectrum.re, m->spectrum.re, curve, plan->bins);
    m->kernels->multiply(m->spectrum.im, m->spectrum.im, curve, plan->bins);
}
