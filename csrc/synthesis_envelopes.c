/* An octave's envelope: exponentials between knots at the middles of the targets' intervals. */
#include "synthesis_parts.h"

#include <string.h>

/* Each knot bears on its neighbours' intervals too, so one step is not enough. */
#define STEPS 2
#define FAINTEST_SHARE 1e-7

/* Write the envelope that has the logarithms `logs` at `knots`. It is zero before the onset. */
static void draw(const motion *m, const double *knots, const double *logs, float *envelope) {
    const size_t length = m->plan->length, count = m->targets->time_count;
    const double onset = place_of(m, m->targets->times[0]);
    const double coda = -CODA_DROP / 2 * m->plan->dt / span_of(m->targets, count - 1);
    size_t first = index_from(onset, length);
    m->kernels->line(envelope, -40, 0, first);
    for (size_t i = 0; i <= count; i++) {
        const double from = i ? knots[i - 1] : onset;
        const double level = i ? logs[i - 1] : logs[0] - ONSET_DROP / 2;
        const double slope = i < count ? (logs[i] - level) / (knots[i] - from) : coda;
        const size_t end = i < count ? index_from(knots[i], length) : length;
        m->kernels->line(envelope + first, (float)(level + slope * ((double)first - from)),
                         (float)slope, end - first);
        first = end;
    }
    m->kernels->exponential(envelope, envelope, 0, 1, length);
}

/* The integral of a series' square between two places, which may lie between samples. */
static double energy_between(const motion *m, const float *series, double from, double to) {
    const double last = (double)m->plan->length - 1;
    from = clipped(from + 0.5, 0, last);
    to = clipped(to + 0.5, 0, last);
    const size_t first = (size_t)from, end = (size_t)to;
    const double sum = m->kernels->dot(series + first, series + first, end - first) -
                       (from - (double)first) * square(series[first]) +
                       (to - (double)end) * square(series[end]);
    return fmax(sum, 0) * m->plan->dt;
}

void gmsim_envelope(const motion *m, size_t octave, const float *noise, float *envelope) {
    const gmsim_synthesis *plan = m->plan;
    const gmsim_targets *targets = m->targets;
    const size_t count = targets->time_count;
    const double variance = plan->octave_shares[octave], width_hz = variance / (2 * plan->dt);
    double edges[GMSIM_MOST_TIMES + 1], knots[GMSIM_MOST_TIMES], due[GMSIM_MOST_TIMES];
    double plain[GMSIM_MOST_TIMES], logs[GMSIM_MOST_TIMES];
    for (size_t i = 0; i < count; i++) {
        edges[i] = place_of(m, targets->times[i]);
        knots[i] = edges[i] + span_of(targets, i) / (2 * plan->dt);
        due[i] = targets->shares[octave * count + i] + FAINTEST_SHARE;
        logs[i] = plain[i] = log(due[i] / span_of(targets, i)) / 2;
    }
    edges[count] = (double)plan->length;

    float *modulated = m->spare[2];
    for (int step = 0; step < STEPS; step++) {
        draw(m, knots, logs, envelope);
        if (noise) m->kernels->multiply(modulated, envelope, noise, plan->length);
        for (size_t i = 0; i < count; i++) {
            double held = energy_between(m, envelope, edges[i], edges[i + 1]);
            if (noise) {
                const double own = energy_between(m, modulated, edges[i], edges[i + 1]) / variance;
                held += trust_in(targets, width_hz * span_of(targets, i)) * (own - held);
            }
            const double change = logs[i] - plain[i] + log(due[i] / (held + 1e-300)) / 2;
            logs[i] = plain[i] + clipped(change, -LARGEST_CORRECTION, LARGEST_CORRECTION);
        }
    }
    draw(m, knots, logs, envelope);
}
