/* The gmsim_steering functions, in terms of the synthesis. */
#include "synthesis_parts.h"

#include <stdlib.h>
#include <string.h>

/* A lone motion has no neighbour to differ from, so it is matched as closely as it can be. */
#define ROUNDS 8
#define CORRELATION_TOLERANCE 0.02
#define MOST_TRIES 8

typedef struct {
    size_t count;
    double at[GMSIM_MOST_TIMES];
} fraction_list;

struct gmsim_steering {
    gmsim_synthesis *plan;
    size_t added_bands; /* below the caller's: 0 or 1 */
    fraction_list fractions, velocity_fractions, treble_fractions;
};

/* Aims as the synthesis takes them. */
typedef struct {
    gmsim_targets targets;
    double shares[GMSIM_OCTAVES * GMSIM_MOST_TIMES], log_fourier[MOST_BANDS];
    motion m;
} translation;

static int copy_fractions(gmsim_axis axis, fraction_list *list) {
    if (axis.count < 2 || axis.count > GMSIM_MOST_TIMES || !increasing(axis.values, axis.count))
        return 0;
    list->count = axis.count;
    memcpy(list->at, axis.values, axis.count * sizeof(double));
    return list->at[0] >= 0 && list->at[axis.count - 1] <= 1;
}

/* The synthesis has little noise below its lowest band's centre. If a period lies there, plan again
 * with an octave more, where the frame has room for it. */
static void add_lower_band(gmsim_steering *made, const gmsim_steering_axes *axes, gmsim_isa isa) {
    const gmsim_synthesis *plan = made->plan;
    const size_t count = plan->gain.bands;
    const double longest = axes->periods.values[axes->periods.count - 1];
    made->added_bands = 0;
    if (count == MOST_BANDS || -log(longest) >= plan->gain.log_band_centres[0]) return;
    double edges[MOST_BANDS + 1] = {axes->band_edges.values[0] / 2};
    memcpy(edges + 1, axes->band_edges.values, (count + 1) * sizeof(double));
    gmsim_synthesis *wider;
    if (gmsim_synthesis_create(axes->periods, (gmsim_axis){edges, count + 2}, plan->cells,
                               plan->bands, plan->dt, isa, &wider) != GMSIM_OK)
        return;
    gmsim_synthesis_free(made->plan);
    made->plan = wider;
    made->added_bands = 1;
}

gmsim_status gmsim_steering_create(const gmsim_steering_axes *axes, size_t cells, size_t bands,
                                   double dt, gmsim_isa isa, gmsim_steering **steering) {
    gmsim_steering made;
    if (!gmsim_kernels_for(isa)) return GMSIM_UNSUPPORTED_ISA;
    if (!axes || !steering || !copy_fractions(axes->fractions, &made.fractions) ||
        !copy_fractions(axes->velocity_fractions, &made.velocity_fractions) ||
        !copy_fractions(axes->treble_fractions, &made.treble_fractions))
        return GMSIM_INVALID_ARGUMENT;
    const gmsim_status status =
        gmsim_synthesis_create(axes->periods, axes->band_edges, cells, bands, dt, isa, &made.plan);
    if (status != GMSIM_OK) return status;
    add_lower_band(&made, axes, isa);
    gmsim_steering *kept = malloc(sizeof made);
    if (!kept) {
        gmsim_synthesis_free(made.plan);
        return GMSIM_OUT_OF_MEMORY;
    }
    *kept = made;
    *steering = kept;
    return GMSIM_OK;
}

void gmsim_steering_free(gmsim_steering *steering) {
    if (steering) gmsim_synthesis_free(steering->plan);
    free(steering);
}

/* There is room for a partner's samples after the synthesis's own. */
size_t gmsim_steering_work_count(const gmsim_steering *steering) {
    return steering ? gmsim_synthesis_work_count(steering->plan) + steering->plan->length : 0;
}

/* Write the shares that follow each of the aims' times, under some Husid curve. */
static void write_shares(const gmsim_targets *targets, const double *times,
                         const fraction_list *fractions, double *shares) {
    double reached = 0;
    for (size_t i = 0; i + 1 < targets->time_count; i++) {
        const double next =
            interpolated(targets->times[i + 1], times, fractions->at, fractions->count);
        shares[i] = next - reached;
        reached = next;
    }
    shares[targets->time_count - 1] = 1 - reached;
}

static int translate(translation *t, const gmsim_steering *steering, const gmsim_frame *frame,
                     const gmsim_aims *aims, float *work) {
    if (!steering || !aims || !aims->log_fourier ||
        !increasing(aims->times, steering->fractions.count) ||
        !increasing(aims->velocity_times, steering->velocity_fractions.count) ||
        !increasing(aims->treble_times, steering->treble_fractions.count) ||
        !(fmin(aims->centre_hz, fmin(aims->crossover_hz, aims->treble_hz)) > 0) ||
        !isfinite(aims->centre_hz + aims->crossover_hz + aims->treble_hz))
        return 0;
    const gain_plan *gain = &steering->plan->gain;
    const size_t added = steering->added_bands;
    memcpy(t->log_fourier + added, aims->log_fourier, (gain->bands - added) * sizeof(double));
    /* An earthquake's amplitudes fall as f^2 below its corner frequency. */
    if (added)
        t->log_fourier[0] =
            t->log_fourier[1] - 2 * (gain->log_band_centres[1] - gain->log_band_centres[0]);
    t->targets = (gmsim_targets){.rounds = ROUNDS,
                                 .log_pga = aims->log_pga,
                                 .log_pgv = aims->log_pgv,
                                 .log_energy = aims->log_energy,
                                 .log_spectrum = aims->log_spectrum,
                                 .log_fourier = t->log_fourier,
                                 .times = aims->times,
                                 .time_count = steering->fractions.count,
                                 .shares = t->shares,
                                 .rise = {aims->rise[0], aims->rise[1]},
                                 .fall = {aims->fall[0], aims->fall[1]}};
    for (size_t octave = 0; octave < GMSIM_OCTAVES; octave++) {
        const double hz = ldexp(GMSIM_FIRST_OCTAVE_HZ, (int)octave);
        double *shares = t->shares + octave * t->targets.time_count;
        if (hz < aims->crossover_hz)
            write_shares(&t->targets, aims->velocity_times, &steering->velocity_fractions, shares);
        else if (hz > aims->treble_hz)
            write_shares(&t->targets, aims->treble_times, &steering->treble_fractions, shares);
        else
            write_shares(&t->targets, aims->times, &steering->fractions, shares);
    }
    return gmsim_begin(&t->m, steering->plan, frame, &t->targets, work);
}

gmsim_status gmsim_steering_packets(const gmsim_steering *steering, const gmsim_frame *frame,
                                    const gmsim_aims *aims, const float *carrier, float *work,
                                    float *packets) {
    translation t;
    if (!translate(&t, steering, frame, aims, work) || !carrier || !packets)
        return GMSIM_INVALID_ARGUMENT;
    const gmsim_synthesis *plan = steering->plan;
    const size_t bands = plan->bands;
    float *envelope = t.m.spare[0], *sizes = t.m.noise;
    for (size_t octave = 0, first = 0; octave < GMSIM_OCTAVES; octave++) {
        const double top_hz = ldexp(GMSIM_FIRST_OCTAVE_HZ, (int)octave) * sqrt(2);
        const size_t end = octave + 1 < GMSIM_OCTAVES
                               ? index_from(2 * top_hz * plan->dt * (double)bands - 0.5, bands)
                               : bands;
        gmsim_envelope(&t.m, octave, NULL, envelope);
        for (size_t at = 0; at < plan->length; at += bands) {
            const double power = plan->kernels->dot(envelope + at, envelope + at, bands);
            for (size_t band = first; band < end; band++)
                sizes[at + band] = (float)sqrt(power / (double)bands / plan->dt);
        }
        first = end;
    }
    plan->kernels->multiply(packets, sizes, carrier, plan->length);
    return GMSIM_OK;
}

gmsim_status gmsim_steering_guess(const gmsim_steering *steering, const float *packets, float *work,
                                  float *guess) {
    if (!steering || !packets || !work || !guess) return GMSIM_INVALID_ARGUMENT;
    const gmsim_synthesis *plan = steering->plan;
    const complexes room[] = {{work, work + plan->length},
                              {work + 2 * plan->length, work + 3 * plan->length}};
    gmsim_meyer_rebuild(&plan->meyer, plan->kernels, packets, room, (complexes){guess, guess + 1},
                        2);
    return GMSIM_OK;
}

/* Level the seed's Fourier amplitudes from band to band, at about those of unit noise. */
static void whiten(const motion *m) {
    const gmsim_synthesis *plan = m->plan;
    const gain_plan *gain = &plan->gain;
    double logs[MOST_BANDS];
    for (size_t i = 0; i < gain->bands; i++) {
        const double half = gain->band_widths[i] / 2;
        const double middle = hypot(exp(gain->log_band_centres[i]), half);
        const size_t first = index_from((middle - half) * plan->duration, plan->bins - 1);
        const size_t end = index_from((middle + half) * plan->duration, plan->bins);
        const size_t count = end > first ? end - first : 1;
        double power = 0;
        for (size_t k = first; k < first + count; k++)
            power += square(m->seed.re[k]) + square(m->seed.im[k]);
        logs[i] = -log(power / (double)(count * plan->length)) / 2;
    }
    /* A band that is empty but for rounding is not raised by more than this, in ln. */
    const double most = 12;
    double least = INFINITY;
    for (size_t i = 0; i < gain->bands; i++) least = fmin(least, logs[i]);
    for (size_t i = 0; i < gain->bands; i++) logs[i] = fmin(logs[i], least + most);
    float *curve = m->spare[0];
    gmsim_curve(plan, gain->log_band_centres, logs, gain->bands, curve);
    m->kernels->exponential(curve, curve, 0, 1, plan->bins);
    filter(m, m->seed, m->seed, curve);
}

/* Make the seed noise the guess, less its colour and the envelope that it has from cell to cell.
 * Returns 0 if the guess is empty or not finite. */
static int take_seed(const motion *m, const float *guess) {
    const gmsim_synthesis *plan = m->plan;
    const size_t bands = plan->bands;
    float *signal = m->noise, *scales = m->spare[0];
    double energy = 0;
    for (size_t k = 0; k < plan->bins; k++) {
        m->seed.re[k] = guess[2 * k];
        m->seed.im[k] = guess[2 * k + 1];
        energy += square(guess[2 * k]) + square(guess[2 * k + 1]);
    }
    if (!(energy > 0 && isfinite(energy))) return 0;
    whiten(m);
    m->kernels->invert(&plan->fft, m->seed, signal, m->fft_work);
    const double least = 1e-10 * m->kernels->dot(signal, signal, plan->length);
    for (size_t at = 0; at < plan->length; at += bands) {
        const double power = (m->kernels->dot(signal + at, signal + at, bands) + least);
        m->kernels->line(scales + at, (float)sqrt((double)bands / power), 0, bands);
    }
    m->kernels->multiply(signal, signal, scales, plan->length);
    m->kernels->transform(&plan->fft, signal, m->seed, m->fft_work);
    return 1;
}

static gmsim_status complete(const motion *m, const float *guess, const gmsim_known *known,
                             double *acceleration) {
    double misfit;
    return take_seed(m, guess) ? gmsim_complete(m, known, acceleration, &misfit) : GMSIM_SINGULAR;
}

static double velocity_correlation(const double *a, const double *b, size_t count) {
    double u = 0, v = 0, uu = 0, uv = 0, vv = 0;
    for (size_t n = 0; n < count; n++) {
        u += a[n], v += b[n];
        uu += u * u, uv += u * v, vv += v * v;
    }
    return uv / sqrt(uu) / sqrt(vv);
}

/* The partner is a known waveform, scaled to the aims' peak velocity. Its weight begins as the
 * correlation. The noise has a correlation of its own by chance, so the weight is then corrected,
 * by secants on Fisher's scale, and the motion made again. */
static gmsim_status complete_beside(const motion *m, const float *guess, const gmsim_aims *aims,
                                    const gmsim_partner *partner, float *samples,
                                    double *acceleration) {
    const gmsim_frame *frame = m->frame;
    double weights[MOST_BANDS], noise_weights[MOST_BANDS], velocity = 0, peak = 0;
    for (size_t n = 0; n < frame->live_count; n++)
        peak = fmax(peak, fabs(velocity += partner->acceleration[n] * m->plan->dt));
    if (!isfinite(velocity)) return GMSIM_SINGULAR;
    if (peak == 0) return complete(m, guess, NULL, acceleration);
    for (size_t n = 0; n < frame->live_count; n++)
        samples[n] = (float)(partner->acceleration[n] * exp(aims->log_pgv) / peak);
    const double start = frame->start + (double)frame->first_live * m->plan->dt;
    const gmsim_waveform waveform = {samples, frame->live_count, start, weights};
    const gmsim_known known = {&waveform, 1, noise_weights};
    const double wanted = atanh(partner->correlation);
    double score = wanted, step = 0, before = 0;
    for (int tries = 1;; tries++) {
        /* Only below the middle of the acceleration's energy, where most of the velocity's is. */
        for (size_t i = 0; i < m->plan->gain.bands; i++) {
            const int low = !i || m->plan->gain.log_band_centres[i] < log(aims->centre_hz);
            weights[i] = low ? tanh(score) : 0;
            noise_weights[i] = sqrt(1 - square(weights[i]));
        }
        const gmsim_status status = complete(m, guess, &known, acceleration);
        if (status != GMSIM_OK || tries == MOST_TRIES) return status;
        const double found =
            velocity_correlation(acceleration, partner->acceleration, frame->live_count);
        if (!(fabs(found - partner->correlation) > CORRELATION_TOLERANCE)) return status;
        const double reached = atanh(clipped(found, -0.999, 0.999));
        const double slope = step ? clipped((reached - before) / step, 0.5, 8) : 1;
        score += step = (wanted - reached) / slope;
        before = reached;
    }
}

gmsim_status gmsim_steer(const gmsim_steering *steering, const gmsim_frame *frame,
                         const gmsim_aims *aims, const float *guess, const gmsim_partner *partner,
                         float *work, double *acceleration) {
    translation t;
    if (!translate(&t, steering, frame, aims, work) || !guess || !acceleration ||
        (partner && !(partner->acceleration && fabs(partner->correlation) < 1)))
        return GMSIM_INVALID_ARGUMENT;
    if (!partner) return complete(&t.m, guess, NULL, acceleration);
    float *spare = work + gmsim_synthesis_work_count(steering->plan);
    return complete_beside(&t.m, guess, aims, partner, spare, acceleration);
}
