/* Steering a motion to its aims.
 *
 * The motion is split into four bands, and in each round a smooth envelope on each sets how energy
 * builds up: the velocity's on the two lowest, the acceleration's on the middle one, and its own on
 * the treble. Then the peaks are stretched or squeezed; the deep band is rid of what all this has
 * added to it; the displacement is brought to rest at both ends; and a smooth gain in frequency
 * sets the response and Fourier spectra. Every step is continuous in the motion and in the aims, so
 * sites that start nearly alike end nearly alike.
 */
#include "steering.h"

#include <string.h>

static motion laid_out(const gmsim_steering *plan, const gmsim_frame *frame, const gmsim_aims *aims,
                       float *work) {
    motion m = {.plan = plan, .kernels = plan->kernels, .frame = frame, .aims = aims};
    float **series[] = {&m.velocity,    &m.deep,    &m.low,         &m.middle,
                        &m.treble,      &m.partner, &m.partner_low, &m.low_pass,
                        &m.treble_pass, m.spare,    m.spare + 1,    m.spare + 2};
    complexes *spectra[] = {&m.spectrum, &m.filtered, m.fft_work, m.fft_work + 1};
    size_t used = 0;
    for (size_t i = 0; i < sizeof series / sizeof *series; i++)
        *series[i] = gmsim_work_series(plan, work, used++);
    for (size_t i = 0; i < sizeof spectra / sizeof *spectra; i++) {
        float *both = gmsim_work_series(plan, work, used++);
        *spectra[i] = (complexes){both, both + plan->length / 2 + 4 * SINGLES};
    }
    return m;
}

static void add(const motion *m, float *sum, const float *a, const float *b, double b_weight) {
    m->kernels->combine(sum, a, 1, b, (float)b_weight, m->plan->length);
}

static double dot(const motion *m, const float *a, const float *b) {
    return m->kernels->dot(a, b, m->plan->length);
}

static double peak(const motion *m, const float *a) { return m->kernels->peak(a, m->plan->length); }

/* Put a spectrum through a filter, into m->filtered, and write its signal. */
static void pass(const motion *m, complexes spectrum, const float *filter, float *signal) {
    m->kernels->multiply(m->filtered.re, spectrum.re, filter, m->plan->bins);
    m->kernels->multiply(m->filtered.im, spectrum.im, filter, m->plan->bins);
    m->kernels->invert(&m->plan->fft, m->filtered, signal, m->fft_work);
}

static void place_filters(const motion *m) {
    const size_t bins = m->plan->bins;
    float *ones = m->spare[0];
    m->kernels->low_pass(m->low_pass, (float)(m->aims->crossover_hz * m->plan->duration), bins);
    m->kernels->low_pass(m->treble_pass, (float)(m->aims->treble_hz * m->plan->duration), bins);
    m->kernels->line(ones, 1, 0, bins);
    m->kernels->combine(m->treble_pass, ones, 1, m->treble_pass, -1, bins);
}

/* Make the spectrum that of the guess's velocity, delayed, and with the amplitudes aimed at. */
static void begin(const motion *m, const float *guess) {
    const gmsim_steering *plan = m->plan;
    double logs[MOST_BANDS];
    float *shape = m->spare[0];
    for (size_t i = 0; i < plan->gain.bands; i++)
        logs[i] = m->aims->log_fourier[i] - m->aims->log_pgv;
    gmsim_gain_curve(plan, plan->gain.log_band_centres, logs, plan->gain.bands, shape);

    const double angle = -TWO_PI * m->frame->delay / plan->duration;
    const double step_re = cos(angle), step_im = sin(angle);
    double turn_re = 1, turn_im = 0;
    for (size_t k = 0; k < plan->bins; k++) {
        const double re = turn_re * plan->integrator.re[k] - turn_im * plan->integrator.im[k];
        const double im = turn_re * plan->integrator.im[k] + turn_im * plan->integrator.re[k];
        m->spectrum.re[k] = shape[k] * (float)(re * guess[2 * k] - im * guess[2 * k + 1]);
        m->spectrum.im[k] = shape[k] * (float)(re * guess[2 * k + 1] + im * guess[2 * k]);
        const double next_re = turn_re * step_re - turn_im * step_im;
        turn_im = turn_re * step_im + turn_im * step_re;
        turn_re = next_re;
    }
}

static void take_partner(const motion *m, const double *acceleration) {
    const double scale = m->plan->dt * exp(-m->aims->log_pgv);
    double velocity = 0;
    memset(m->partner, 0, m->plan->length * sizeof(float));
    for (size_t n = 0; n < m->frame->live_count; n++) {
        velocity += acceleration[n];
        m->partner[m->frame->first_live + n] = (float)(velocity * scale);
    }
    m->kernels->transform(&m->plan->fft, m->partner, m->filtered, m->fft_work);
    pass(m, m->filtered, m->low_pass, m->partner_low);
}

static void multiply(const motion *m, float *series, const float *envelope) {
    m->kernels->multiply(series, series, envelope, m->plan->length);
}

static void split(const motion *m) {
    m->kernels->invert(&m->plan->fft, m->spectrum, m->velocity, m->fft_work);
    pass(m, m->spectrum, m->treble_pass, m->treble);
    pass(m, m->spectrum, m->low_pass, m->low);
    pass(m, m->filtered, m->plan->deep_pass, m->deep);
    add(m, m->middle, m->velocity, m->low, -1);
    add(m, m->middle, m->middle, m->treble, -1);
    add(m, m->low, m->low, m->deep, -1);
}

/* The deep part answers for itself, as far as it holds the energy. An envelope that was found from
 * shorter waves would pass their incoherence on to it. The two then go on as one low part, and
 * m->deep becomes the velocity with this one change. */
static void shape_low(const motion *m, double deep_weight) {
    float *envelope = m->spare[0], *rest = m->spare[1], *shaped = m->spare[1];
    build_up aim = {m->aims->velocity_times, &m->plan->velocity_fractions, OVERSHOOT};
    add(m, rest, m->middle, m->treble, 1);
    add(m, envelope, m->low, m->deep, 1);
    gmsim_envelope(m, m->velocity, envelope, rest, aim, envelope);
    multiply(m, m->low, envelope);
    aim.strength *= deep_weight;
    gmsim_envelope(m, m->deep, m->deep, NULL, aim, envelope);
    m->kernels->multiply(shaped, m->deep, envelope, m->plan->length);
    add(m, m->low, m->low, shaped, 1);
    add(m, m->deep, m->velocity, m->deep, -1);
    add(m, m->deep, m->deep, shaped, 1);
}

static void shape_treble(const motion *m) {
    float *crests = m->spare[0], *rate = crests, *envelope = crests;
    const build_up aim = {m->aims->treble_times, &m->plan->treble_fractions, 1};
    m->kernels->crests(crests, m->treble, (float)peak(m, m->treble), TREBLE_ORDER, m->plan->length);
    add(m, m->treble, m->treble, crests, TREBLE_STRETCH);
    differentiate(m, m->treble, rate);
    gmsim_envelope(m, rate, rate, NULL, aim, envelope);
    multiply(m, m->treble, envelope);
}

static void join(const motion *m) {
    add(m, m->velocity, m->low, m->middle, 1);
    add(m, m->velocity, m->velocity, m->treble, 1);
}

/* Add as much of the partner's low part as gives the two velocities their correlation. */
static void polarize(const motion *m, double correlation) {
    join(m);
    const double along = dot(m, m->velocity, m->partner), size = dot(m, m->partner, m->partner);
    const double across = sqrt(fmax(dot(m, m->velocity, m->velocity) * size - square(along), 0));
    const double missing = correlation / sqrt(1 - square(correlation)) * across - along;
    const double effect = fmax(dot(m, m->partner_low, m->partner), size / 2);
    if (effect > 0) add(m, m->low, m->low, m->partner_low, missing / effect);
}

static void shape_middle(const motion *m) {
    float *whole = m->spare[0], *part = m->spare[1], *rest = m->spare[2], *envelope = whole;
    const build_up aim = {m->aims->times, &m->plan->fractions, OVERSHOOT};
    join(m);
    differentiate(m, m->velocity, whole);
    differentiate(m, m->middle, part);
    add(m, rest, whole, part, -1);
    gmsim_envelope(m, whole, part, rest, aim, envelope);
    multiply(m, m->middle, envelope);
}

static void stretch_pgv(const motion *m) {
    const double low_peak = peak(m, m->low), lack = 1 - peak(m, m->velocity);
    float *crests = m->spare[0];
    m->kernels->crests(crests, m->low, (float)low_peak, PGV_ORDER, m->plan->length);
    add(m, m->velocity, m->velocity, crests,
        clipped(lack / low_peak, -MOST_PGV_SQUEEZE, MOST_STRETCH));
}

/* Stretch the largest accelerations. Each would add a step to the velocity; less its smoothed self,
 * that is a jump which dies away on both sides. */
static void stretch_pga(const motion *m) {
    const size_t length = m->plan->length;
    float *crests = m->spare[0], *after = m->spare[1], *before = m->spare[2];
    differentiate(m, m->velocity, crests);
    const double largest = peak(m, crests), wanted = exp(m->aims->log_pga - m->aims->log_pgv);
    const double stretch = clipped(wanted / largest - 1, -MOST_PGA_SQUEEZE, MOST_STRETCH);
    m->kernels->crests(crests, crests, (float)largest, PGA_ORDER, length);

    const double hz = clipped(m->aims->centre_hz, LEAST_FADING_HZ, MOST_FADING_HZ);
    const float keep = (float)exp(-FADING * hz * m->plan->dt);
    float past = 0, coming = 0;
    for (size_t n = 0, back = length - 1; n < length; n++, back--) {
        after[n] = past = keep * past + crests[n];
        before[back] = coming;
        coming = keep * coming + crests[back];
    }
    add(m, after, after, before, -1);
    add(m, m->velocity, m->velocity, after, stretch * m->plan->dt * keep / (1 + keep));
}

/* Take back a share of the long waves that shaping the shorter ones has made. */
static void spare_deep(const motion *m, double share) {
    float *change = m->spare[0];
    add(m, change, m->velocity, m->deep, -1);
    m->kernels->transform(&m->plan->fft, change, m->filtered, m->fft_work);
    m->kernels->multiply(m->filtered.re, m->filtered.re, m->low_pass, m->plan->bins);
    m->kernels->multiply(m->filtered.im, m->filtered.im, m->low_pass, m->plan->bins);
    pass(m, m->filtered, m->plan->deep_pass, change);
    add(m, m->velocity, m->velocity, change, -share);
}

static void take_round(const motion *m, const gmsim_partner *partner, int is_first) {
    split(m);
    const double deep_weight =
        fmin(DEEP_GAIN * dot(m, m->deep, m->deep) / dot(m, m->velocity, m->velocity), 1);
    shape_low(m, deep_weight);
    shape_treble(m);
    if (partner) polarize(m, partner->correlation);
    shape_middle(m);
    join(m);
    if (!is_first) {
        stretch_pgv(m);
        stretch_pga(m);
    }
    if (deep_weight < 1) spare_deep(m, 1 - square(deep_weight));
    gmsim_confine(m);
    m->kernels->transform(&m->plan->fft, m->velocity, m->spectrum, m->fft_work);
    gmsim_apply_gain(m);
}

static void finish(const motion *m, double *acceleration) {
    m->kernels->invert(&m->plan->fft, m->spectrum, m->velocity, m->fft_work);
    stretch_pga(m);
    gmsim_confine(m);
    const float *now = m->velocity + m->frame->first_live, *earlier = now - 1;
    const double scale = exp(m->aims->log_pgv) / m->plan->dt;
    for (size_t n = 0; n < m->frame->live_count; n++)
        acceleration[n] = ((double)now[n] - earlier[n]) * scale;
    gmsim_bring_to_rest(acceleration, m->frame->live_count);
}

gmsim_status gmsim_steer(const gmsim_steering *steering, const gmsim_frame *frame,
                         const gmsim_aims *aims, const float *guess, const gmsim_partner *partner,
                         float *work, double *acceleration) {
    if (!gmsim_aims_valid(steering, frame, aims) || !guess || !work || !acceleration ||
        (partner && !(partner->acceleration && fabs(partner->correlation) < 1)))
        return GMSIM_INVALID_ARGUMENT;
    const motion m = laid_out(steering, frame, aims, work);
    place_filters(&m);
    begin(&m, guess);
    if (partner) take_partner(&m, partner->acceleration);
    for (int done = 0; done < ROUNDS; done++) take_round(&m, partner, done == 0);
    finish(&m, acceleration);
    /* Bringing it to rest has spread any NaN over every sample. */
    return isfinite(acceleration[1]) ? GMSIM_OK : GMSIM_SINGULAR;
}
