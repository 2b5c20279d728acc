/* The gmsim_steering functions, in terms of the synthesis. */
#include "synthesis_parts.h"

#include <stdlib.h>
#include <string.h>

/* A lone motion has no neighbour to differ from, so it is matched as closely as it can be. */
#define ROUNDS 4

typedef struct {
    size_t count;
    double at[GMSIM_MOST_TIMES];
} fraction_list;

struct gmsim_steering {
    gmsim_synthesis *plan;
    fraction_list fractions, velocity_fractions, treble_fractions;
};

/* Aims as the synthesis takes them. */
typedef struct {
    gmsim_targets targets;
    double shares[GMSIM_OCTAVES * GMSIM_MOST_TIMES];
    motion m;
} translation;

static int copy_fractions(gmsim_axis axis, fraction_list *list) {
    if (axis.count < 2 || axis.count > GMSIM_MOST_TIMES || !increasing(axis.values, axis.count))
        return 0;
    list->count = axis.count;
    memcpy(list->at, axis.values, axis.count * sizeof(double));
    return list->at[0] >= 0 && list->at[axis.count - 1] <= 1;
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
    if (!steering || !aims || !increasing(aims->times, steering->fractions.count) ||
        !increasing(aims->velocity_times, steering->velocity_fractions.count) ||
        !increasing(aims->treble_times, steering->treble_fractions.count) ||
        !(fmin(aims->centre_hz, fmin(aims->crossover_hz, aims->treble_hz)) > 0) ||
        !isfinite(aims->centre_hz + aims->crossover_hz + aims->treble_hz))
        return 0;
    t->targets = (gmsim_targets){.log_pga = aims->log_pga,
                                 .log_pgv = aims->log_pgv,
                                 .log_energy = aims->log_energy,
                                 .log_spectrum = aims->log_spectrum,
                                 .log_fourier = aims->log_fourier,
                                 .times = aims->times,
                                 .time_count = steering->fractions.count,
                                 .shares = t->shares,
                                 .rise = {aims->rise[0], aims->rise[1]},
                                 .fall = {aims->fall[0], aims->fall[1]},
                                 .rounds = ROUNDS};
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

/* Make the seed noise the guess, less the envelope that it has from cell to cell. */
static void take_seed(const motion *m, const float *guess) {
    const gmsim_synthesis *plan = m->plan;
    const size_t bands = plan->bands;
    float *signal = m->noise, *scales = m->spare[0];
    for (size_t k = 0; k < plan->bins; k++) {
        m->seed.re[k] = guess[2 * k];
        m->seed.im[k] = guess[2 * k + 1];
    }
    m->kernels->invert(&plan->fft, m->seed, signal, m->fft_work);
    const double least = 1e-10 * m->kernels->dot(signal, signal, plan->length);
    for (size_t at = 0; at < plan->length; at += bands) {
        const double power = (m->kernels->dot(signal + at, signal + at, bands) + least);
        m->kernels->line(scales + at, (float)sqrt((double)bands / power), 0, bands);
    }
    m->kernels->multiply(signal, signal, scales, plan->length);
    m->kernels->transform(&plan->fft, signal, m->seed, m->fft_work);
}

/* The partner is a known waveform, scaled to the aims' peak velocity. Its weight is the correlation
 * below the middle of the acceleration's energy, where the velocity has nearly all of its own. */
static gmsim_status complete_beside(const motion *m, const gmsim_aims *aims,
                                    const gmsim_partner *partner, float *samples,
                                    double *acceleration) {
    const gmsim_frame *frame = m->frame;
    double weights[MOST_BANDS], noise_weights[MOST_BANDS], velocity = 0, peak = 0, misfit;
    for (size_t n = 0; n < frame->live_count; n++)
        peak = fmax(peak, fabs(velocity += partner->acceleration[n] * m->plan->dt));
    for (size_t n = 0; n < frame->live_count; n++)
        samples[n] = peak > 0 ? (float)(partner->acceleration[n] * exp(aims->log_pgv) / peak) : 0;
    for (size_t i = 0; i < m->plan->gain.bands; i++) {
        const int low = m->plan->gain.log_band_centres[i] < log(aims->centre_hz);
        weights[i] = low && peak > 0 ? partner->correlation : 0;
        noise_weights[i] = sqrt(1 - square(weights[i]));
    }
    const double start = frame->start + (double)frame->first_live * m->plan->dt;
    const gmsim_waveform waveform = {samples, frame->live_count, start, weights};
    const gmsim_known known = {&waveform, 1, noise_weights};
    return gmsim_complete(m, &known, acceleration, &misfit);
}

gmsim_status gmsim_steer(const gmsim_steering *steering, const gmsim_frame *frame,
                         const gmsim_aims *aims, const float *guess, const gmsim_partner *partner,
                         float *work, double *acceleration) {
    translation t;
    double misfit;
    if (!translate(&t, steering, frame, aims, work) || !guess || !acceleration ||
        (partner && !(partner->acceleration && fabs(partner->correlation) < 1)))
        return GMSIM_INVALID_ARGUMENT;
    take_seed(&t.m, guess);
    if (!partner) return gmsim_complete(&t.m, NULL, acceleration, &misfit);
    float *spare = work + gmsim_synthesis_work_count(steering->plan);
    return complete_beside(&t.m, aims, partner, spare, acceleration);
}
