/* The stochastic method (Boore 2003), with an envelope for each octave and conditioned on records:
 *
 *   A(f) = C(f) [ s(f) G(f) (sum_b H_b(f) F{e_b(t) u(t)} + P(f)) + sum_j w_j(f) X_j(f) ].
 *
 * u is the seed noise, e_b and H_b an octave's envelope and filter, P the direct wave, and G the
 * Fourier amplitude. The X_j are known waveforms, with weights w_j that leave the noise a share s.
 * C is a bounded correction toward the targets. The envelope comes before the filter, so a short
 * one gives a pulse whose octaves are in phase, and no long wave that the spectrum does not ask
 * for.
 */
#include "synthesis_parts.h"

#include <string.h>

/* A waveform adds nothing in a band where its weight is below this. */
#define NEGLIGIBLE 1e-4

/* Multiply the first bins by the phases of a delay, in s. */
static void delay(const motion *m, complexes spectrum, double seconds, size_t bins) {
    const double angle = -TWO_PI * seconds / m->plan->duration;
    float step_re[SINGLES], step_im[SINGLES];
    for (int k = 0; k < SINGLES; k++) {
        step_re[k] = (float)cos(angle * k);
        step_im[k] = (float)sin(angle * k);
    }
    const double stride_re = cos(angle * SINGLES), stride_im = sin(angle * SINGLES);
    double turn_re = 1, turn_im = 0;
    for (size_t first = 0; first < bins; first += SINGLES) {
        float *restrict re = spectrum.re + first, *restrict im = spectrum.im + first;
        for (int k = 0; k < SINGLES; k++) {
            const float by_re = (float)turn_re * step_re[k] - (float)turn_im * step_im[k];
            const float by_im = (float)turn_re * step_im[k] + (float)turn_im * step_re[k];
            const float was = re[k];
            re[k] = was * by_re - im[k] * by_im;
            im[k] = was * by_im + im[k] * by_re;
        }
        const double next_re = turn_re * stride_re - turn_im * stride_im;
        turn_im = turn_re * stride_im + turn_im * stride_re;
        turn_re = next_re;
    }
}

static void clear(const motion *m, complexes spectrum) {
    m->kernels->line(spectrum.re, 0, 0, m->plan->bins);
    m->kernels->line(spectrum.im, 0, 0, m->plan->bins);
}

static void add(const motion *m, complexes sum, complexes part) {
    m->kernels->combine(sum.re, sum.re, 1, part.re, 1, m->plan->bins);
    m->kernels->combine(sum.im, sum.im, 1, part.im, 1, m->plan->bins);
}

static double energy_of(const motion *m, complexes spectrum) {
    const size_t bins = m->plan->bins;
    return m->kernels->dot(spectrum.re, spectrum.re, bins) +
           m->kernels->dot(spectrum.im, spectrum.im, bins) - square(spectrum.re[0]) / 2;
}

/* A short burst in an envelope turns high frequencies into low ones, and would pass their
 * incoherence on to the displacement. So the low octaves take only the long waves of the seed
 * noise. Write those, scaled to give the power that all of it would under this envelope. */
static void low_pass_noise(const motion *m, const float *low_pass, const float *envelope,
                           float *noise) {
    m->kernels->transform(&m->plan->fft, envelope, m->filtered, m->fft_work);
    const double whole = energy_of(m, m->filtered);
    filter(m, m->filtered, m->filtered, low_pass);
    const float scale = (float)sqrt(whole / energy_of(m, m->filtered));
    filter(m, m->filtered, m->seed, low_pass);
    m->kernels->invert(&m->plan->fft, m->filtered, noise, m->fft_work);
    m->kernels->combine(noise, noise, scale, noise, 0, m->plan->length);
}

/* Make the spectrum that of the seed noise under the octaves' envelopes. */
static void modulate(const motion *m) {
    const gmsim_synthesis *plan = m->plan;
    float *in_octave = m->spare[0], *envelope = m->spare[1];
    delay(m, m->seed, m->frame->delay, plan->bins);
    m->kernels->invert(&plan->fft, m->seed, m->noise, m->fft_work);
    clear(m, m->spectrum);
    for (size_t octave = 0; octave < GMSIM_OCTAVES; octave++) {
        if (!plan->octave_shares[octave]) continue;
        filter(m, m->filtered, m->seed, plan->octaves[octave]);
        m->kernels->invert(&plan->fft, m->filtered, in_octave, m->fft_work);
        gmsim_envelope(m, octave, in_octave, envelope);
        if (octave < LOW_OCTAVES) low_pass_noise(m, plan->low_passes[octave], envelope, in_octave);
        m->kernels->multiply(envelope, envelope, octave < LOW_OCTAVES ? in_octave : m->noise,
                             plan->length);
        m->kernels->transform(&plan->fft, envelope, m->filtered, m->fft_work);
        filter(m, m->filtered, m->filtered, plan->octaves[octave]);
        add(m, m->spectrum, m->filtered);
    }
}

/* Let the direct wave take its share of the white spectrum. */
static void add_pulse(const motion *m) {
    const gmsim_synthesis *plan = m->plan;
    const gmsim_pulse *pulse = &m->targets->pulse;
    double nodes[GMSIM_OCTAVES], own[GMSIM_OCTAVES], rest[GMSIM_OCTAVES];
    for (int i = 0; i < GMSIM_OCTAVES; i++) {
        nodes[i] = log(ldexp(GMSIM_FIRST_OCTAVE_HZ, i));
        own[i] = sqrt(pulse->shares[i] / plan->dt);
        rest[i] = sqrt(1 - pulse->shares[i]);
    }
    float *curve = m->spare[0];
    gmsim_curve(plan, nodes, rest, GMSIM_OCTAVES, curve);
    filter(m, m->spectrum, m->spectrum, curve);
    gmsim_curve(plan, nodes, own, GMSIM_OCTAVES, curve);
    m->kernels->combine(m->filtered.re, curve, (float)pulse->phasor[0], curve, 0, plan->bins);
    m->kernels->combine(m->filtered.im, curve, (float)pulse->phasor[1], curve, 0, plan->bins);
    delay(m, m->filtered, pulse->time - m->frame->start, plan->bins);
    add(m, m->spectrum, m->filtered);
}

/* Give the spectrum its share of the targets' Fourier amplitudes. */
static void colour(const motion *m, const double *weights) {
    const gmsim_synthesis *plan = m->plan;
    const gain_plan *gain = &plan->gain;
    float *amplitude = m->noise_power, *share = m->spare[0];
    gmsim_curve(plan, gain->log_band_centres, m->targets->log_fourier, gain->bands, amplitude);
    m->kernels->exponential(amplitude, amplitude, (float)(-m->targets->log_pga - log(plan->dt) / 2),
                            1, plan->bins);
    m->kernels->multiply(amplitude, amplitude, plan->noise_band, plan->bins);
    if (weights) {
        gmsim_curve(plan, gain->log_band_centres, weights, gain->bands, share);
        m->kernels->multiply(amplitude, amplitude, share, plan->bins);
    }
    filter(m, m->spectrum, m->spectrum, amplitude);
    m->kernels->combine(share, amplitude, (float)(1 / plan->dt), amplitude, 0, plan->bins);
    m->kernels->multiply(m->noise_power, amplitude, share, plan->bins);
}

static double smooth_step(double x) {
    x = clipped(x, 0, 1);
    return x * x * x * (10 + x * (6 * x - 15));
}

/* The taper, as places in the frame. It is shut for two live samples at each end. */
typedef struct {
    double opening, open, closing, closed;
} taper;

static taper taper_of(const motion *m) {
    const double first = (double)m->frame->first_live, last = first + (double)m->frame->live_count;
    taper t = {fmax(place_of(m, m->targets->rise[0]), first + 1), place_of(m, m->targets->rise[1]),
               place_of(m, m->targets->fall[0]), fmin(place_of(m, m->targets->fall[1]), last - 2)};
    t.open = fmax(t.open, t.opening + 1);
    t.closing = fmin(t.closing, t.closed - 1);
    return t;
}

static inline double taper_at(const taper *t, double place) {
    if (place >= t->open && place <= t->closing) return 1;
    return smooth_step((place - t->opening) / (t->open - t->opening)) *
           smooth_step((t->closed - place) / (t->closed - t->closing));
}

/* Write the transform of a waveform's part within the taper, weighted, to m->filtered. */
static void take_waveform(const motion *m, const gmsim_waveform *waveform) {
    const gmsim_synthesis *plan = m->plan;
    const taper t = taper_of(m);
    const double place = place_of(m, waveform->start), shift = floor(place);
    const size_t first = index_from(shift, plan->length);
    const size_t end = index_from(shift + (double)waveform->count, plan->length);
    const double scale = exp(-m->targets->log_pga);
    float *samples = m->spare[0], *weights = m->spare[1];
    memset(samples, 0, plan->length * sizeof(float));
    if (first < end) {
        const float *from = waveform->samples + (size_t)((double)first - shift);
        const size_t open = index_from(t.open, end), closing = index_from(t.closing - 1, end);
        memcpy(samples + first, from, (end - first) * sizeof(float));
        for (size_t n = first; n < end; n = n + 1 >= open && n + 1 < closing ? closing : n + 1)
            samples[n] *= (float)taper_at(&t, (double)n + place - shift);
        m->kernels->combine(samples, samples, (float)scale, samples, 0, plan->length);
    }
    m->kernels->transform(&plan->fft, samples, m->filtered, m->fft_work);
    delay(m, m->filtered, (place - shift) * plan->dt, plan->bins);
    gmsim_curve(plan, plan->gain.log_band_centres, waveform->weights, plan->gain.bands, weights);
    filter(m, m->filtered, m->filtered, weights);
}

/* Add the known waveforms to the spectrum, and keep their sum's power. */
static void condition(const motion *m, const gmsim_known *known) {
    const complexes sum = m->seed;
    clear(m, sum);
    for (const gmsim_waveform *each = known->waveforms; each < known->waveforms + known->count;
         each++) {
        double largest = 0;
        for (size_t i = 0; i < m->plan->gain.bands; i++) largest += fabs(each->weights[i]);
        if (largest < NEGLIGIBLE) continue;
        take_waveform(m, each);
        add(m, sum, m->filtered);
    }
    filter(m, sum, sum, m->plan->known_band);
    add(m, m->spectrum, sum);
    m->kernels->add_squares(m->known_power, sum.re, m->plan->bins);
    m->kernels->add_squares(m->known_power, sum.im, m->plan->bins);
}

/* Write the live samples of the periodic acceleration, with the taper on its displacement, and
 * return the peak velocity. A second difference of a tapered series ends exactly at rest.
 *
 * Velocity and displacement both have a mean of zero. Integrals are in steps of one sample. */
static double write_tapered(const motion *m, const float *periodic, double *acceleration) {
    const size_t length = m->plan->length, first = m->frame->first_live;
    const taper t = taper_of(m);
    const double count = (double)length, mean = m->kernels->sum(periodic, length) / count;
    double velocity = 0, displacement = 0, total = 0;
    for (size_t n = 0; n < length; n++) total += displacement += velocity += periodic[n] - mean;
    velocity = -displacement / count;
    displacement = -total / count - velocity * (count + 1) / 2;
    double before = 0, rate = 0, peak = 0;
    for (size_t n = 0; n < first + m->frame->live_count; n++) {
        velocity += periodic[n] - mean;
        displacement += velocity;
        if (n < first) continue;
        const double next = taper_at(&t, (double)n + 1) * displacement;
        acceleration[n - first] = next - before - rate;
        rate = next - before;
        before = next;
        if (fabs(rate) > peak) peak = fabs(rate);
    }
    return peak * m->plan->dt;
}

void gmsim_measure(const motion *m, double *acceleration, double *misfits) {
    const gmsim_synthesis *plan = m->plan;
    const gain_plan *gain = &plan->gain;
    const gmsim_targets *targets = m->targets;
    const size_t count = m->frame->live_count, whole = (count + SINGLES - 1) / SINGLES * SINGLES;
    float *samples = m->spare[0], peaks[PEAK_LANES];
    m->kernels->invert(&plan->fft, m->spectrum, samples, m->fft_work);
    const double pgv = write_tapered(m, samples, acceleration);
    for (size_t n = 0; n < count; n++) samples[n] = (float)acceleration[n];
    for (size_t n = count; n < whole; n++) samples[n] = 0;
    memset(samples - PEAK_TAPS, 0, PEAK_TAPS * sizeof(float));

    const double energy = m->kernels->dot(samples, samples, count) * plan->dt;
    misfits[PGA] = -log(m->kernels->peak(samples, whole));
    misfits[PGV] = targets->log_pgv - targets->log_pga - log(pgv);
    misfits[ROOT_ENERGY] = (targets->log_energy - log(energy)) / 2 - targets->log_pga;

    double spectrum[PEAK_LANES] = {0};
    m->kernels->shake(&gain->bank, samples, count, peaks);
    for (size_t lane = 0; lane < PEAK_LANES; lane++) {
        /* A lane that is not in use has no stiffness. */
        double *largest = spectrum + gain->period_of_lane[lane];
        if (gain->bank.stiffness[lane] > 0) *largest = fmax(*largest, peaks[lane]);
    }
    for (size_t i = 0; i < gain->periods; i++)
        misfits[FIRST_OSCILLATOR + i] =
            targets->log_spectrum[i] - targets->log_pga - log(spectrum[i]);
}

gmsim_status gmsim_complete(const motion *m, const gmsim_known *known, double *acceleration,
                            double *misfit) {
    double misfits[MOST_AMPLITUDES], total[MOST_NODES] = {0}, squares = 0;
    modulate(m);
    add_pulse(m);
    colour(m, known ? known->noise_weights : NULL);
    m->kernels->line(m->known_power, 0, 0, m->plan->bins);
    if (known) condition(m, known);
    gmsim_measure(m, acceleration, misfits);
    for (int done = 0; done < m->targets->rounds; done++) {
        gmsim_match_gain(m, misfits, total);
        gmsim_measure(m, acceleration, misfits);
    }
    const double scale = exp(m->targets->log_pga);
    for (size_t n = 0; n < m->frame->live_count; n++) acceleration[n] *= scale;
    for (size_t i = 0; i < m->plan->gain.periods; i++)
        squares += square(misfits[FIRST_OSCILLATOR + i]);
    *misfit = sqrt(squares / (double)m->plan->gain.periods);
    return isfinite(squares + misfits[ROOT_ENERGY]) ? GMSIM_OK : GMSIM_SINGULAR;
}

static int known_valid(const gmsim_known *known, size_t bands) {
    if (!known->waveforms || !finite_values(known->noise_weights, bands)) return 0;
    for (size_t i = 0; i < known->count; i++) {
        const gmsim_waveform *each = known->waveforms + i;
        if (!each->samples || !isfinite(each->start) || !finite_values(each->weights, bands))
            return 0;
    }
    return 1;
}

gmsim_status gmsim_synthesize(const gmsim_synthesis *synthesis, const gmsim_frame *frame,
                              const gmsim_targets *targets, const float *packets,
                              const gmsim_known *known, float *work, double *acceleration,
                              double *misfit) {
    motion m;
    if (!gmsim_begin(&m, synthesis, frame, targets, work) || !packets || !acceleration || !misfit ||
        (known && !known_valid(known, synthesis->gain.bands)))
        return GMSIM_INVALID_ARGUMENT;
    const complexes room[] = {{m.noise, m.spare[0]}, {m.spare[1], m.spare[2]}};
    gmsim_meyer_rebuild(&synthesis->meyer, m.kernels, packets, room, m.seed, 1);
    return gmsim_complete(&m, known, acceleration, misfit);
}
