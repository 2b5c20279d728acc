/* gmsim_simulate_motion: the synthesis's targets from a response spectrum and a duration alone.
 *
 * The Fourier amplitudes, peaks and energy come from random vibration theory (Boore 2003). The rest
 * are medians over a library of 1,952 horizontal records of 158 crustal earthquakes, within 200 km.
 */
#include "synthesis_parts.h"

#include <stdlib.h>

#define COUNT(array) (sizeof array / sizeof *array)

#define DEFAULT_DT 0.01
#define LEAST_DT 0.001
#define LARGEST_DT 0.02
#define SHORTEST_DURATION 1.0
#define LONGEST_DURATION 300.0

/* A shorter period stands for 0, whose PSA is the PGA. */
#define RIGID 0.001
#define LONGEST_PERIOD 10.0
#define LOWEST_EDGE_HZ 0.0625
/* In ln(period). Closer oscillators share a resonance, and would waste a lane. */
#define LEAST_GAP 0.08
/* A lone motion has no neighbour to differ from, so it is matched until the misfit stops falling.
 */
#define ROUNDS 8
#define DURATION_TOLERANCE 0.05
#define MOST_TRIES 12

/* The frame has so many s more than the motion, lest long waves wrap around. */
#define MARGIN_S 20.0
#define CELL_SAMPLES 128

/* ---- The library's medians ---- */

/* PSA over PGA. The last point holds the displacement constant past 10 s. */
static const double shape_periods[] = {0.01, 0.03, 0.05, 0.1, 0.15, 0.25, 0.5, 1, 2, 5, 10, 1000};
static const double shape[] = {1, 1.03, 1.12, 1.7, 2.12, 2.18, 1.68, 0.8, 0.27, 0.043, 0.008, 8e-7};

/* The Husid curve: when each fraction of the energy is reached, in units of D5-95. */
#define TIMES 13
static const double fractions[TIMES + 1] = {0,   0.003, 0.015, 0.05, 0.15, 0.3,   0.45,
                                            0.6, 0.75,  0.87,  0.95, 0.98, 0.995, 1};
static const double husid_times[TIMES] = {0,     0.130, 0.237, 0.333, 0.415, 0.494, 0.573,
                                          0.663, 0.804, 1.015, 1.333, 1.665, 2.136};

/* ln(an octave's share of each interval / the whole motion's), as coefficients 1 to 4 of its
 * orthonormal cosine transform. High octaves come early, and low ones late. */
#define COSINES 4
static const double octave_cosines[GMSIM_OCTAVES][COSINES] = {
    {-2.94, 2.79, 0.82, 0.58},    {-2.75, 1.65, 0.11, 0.12},  {-1.81, 0.28, -0.15, -0.20},
    {-0.45, -0.52, -0.10, -0.22}, {0.73, -0.59, 0.04, -0.04}, {1.81, -0.02, 0.33, 0.22},
    {2.31, 1.34, 0.60, 0.51}};

/* ---- The response spectrum ---- */

/* The logarithm of a spectrum that is straight on logarithmic axes, and level beyond its periods.
 * From a period of 0 it is straight on linear axes, as in building codes. */
static double log_between(const double *periods, const double *values, size_t count,
                          double period) {
    size_t i = 0;
    while (i < count && periods[i] < period) i++;
    if (i == 0 || i == count) return log(values[i ? i - 1 : 0]);
    if (periods[i - 1] < RIGID)
        return log(interpolated(period, periods + i - 1, values + i - 1, 2));
    const double onward = log(period / periods[i - 1]) / log(periods[i] / periods[i - 1]);
    return (1 - onward) * log(values[i - 1]) + onward * log(values[i]);
}

/* ln(PSA) at any period. Beyond the request's own, it runs parallel to the library's. */
static double log_psa(const gmsim_motion_request *request, double period) {
    const double nearest =
        clipped(period, request->periods[0], request->periods[request->count - 1]);
    return log_between(request->periods, request->spectrum, request->count, nearest) +
           log_between(shape_periods, shape, COUNT(shape), period) -
           log_between(shape_periods, shape, COUNT(shape), nearest);
}

/* The periods that are matched, in order. */
typedef struct {
    double at[PEAK_LANES];
    size_t count, lanes;
} period_list;

/* While the oscillators have lanes to spare, add the candidate that is farthest from the list. */
static void spread_periods(period_list *list, const double *candidates, size_t count, double dt) {
    for (;;) {
        double best = 0, widest = exp(LEAST_GAP);
        for (const double *each = candidates; each < candidates + count; each++) {
            if (*each < 2 * dt || *each > LONGEST_PERIOD ||
                list->lanes + gmsim_oscillator_substeps(dt, *each) > PEAK_LANES)
                continue;
            double ratio = INFINITY;
            for (size_t i = 0; i < list->count; i++)
                ratio = fmin(ratio, fmax(*each / list->at[i], list->at[i] / *each));
            if (ratio > widest) widest = ratio, best = *each;
        }
        if (!best) return;
        size_t place = list->count++;
        for (; place && list->at[place - 1] > best; place--) list->at[place] = list->at[place - 1];
        list->at[place] = best;
        list->lanes += gmsim_oscillator_substeps(dt, best);
    }
}

/* The request's periods come first. Any lanes that are left fill the gaps between and beyond. */
static period_list matched_periods(const gmsim_motion_request *request) {
    period_list list = {{0}, 0, 0};
    double grid[64];
    for (size_t i = 0; i < COUNT(grid); i++) grid[i] = LONGEST_PERIOD * exp2(-(double)i / 8);
    spread_periods(&list, request->periods, request->count, request->dt);
    spread_periods(&list, grid, COUNT(grid), request->dt);
    return list;
}

/* ---- Random vibration theory ---- */

/* Enough to resolve a resonance. */
#define POINTS_A_BAND 16
#define POINTS (MOST_BANDS * POINTS_A_BAND)
/* The misfit is the same with 5 steps or 60, and with twice this kappa, in s. */
#define INVERSION_STEPS 10
#define KAPPA 0.02

/* Fourier amplitudes in bands of equal ratio up to Nyquist, in units of exp(log_unit) s. */
typedef struct {
    double log_unit, edges[MOST_BANDS + 1], log_centres[MOST_BANDS], logs[MOST_BANDS];
    double hz[POINTS], energy[POINTS]; /* the integral of a^2, on a finer grid */
} fourier_model;

static void spread_energy(fourier_model *f) {
    const double width = log(f->hz[1] / f->hz[0]);
    for (size_t k = 0; k < POINTS; k++)
        f->energy[k] = 2 * f->hz[k] * width *
                       exp(2 * interpolated(log(f->hz[k]), f->log_centres, f->logs, MOST_BANDS));
}

/* Of a response's energy, over frequency in Hz. */
typedef struct {
    double zeroth, first, second;
} moments;

static void accumulate(moments *sums, double energy, double hz) {
    sums->zeroth += energy;
    sums->first += energy * hz;
    sums->second += energy * square(hz);
}

/* Of the ground's acceleration, integrated so many times. */
static moments ground_moments(const fourier_model *f, int integrations) {
    moments sums = {0, 0, 0};
    for (size_t k = 0; k < POINTS; k++)
        accumulate(&sums, f->energy[k] * pow(TWO_PI * f->hz[k], -2 * integrations), f->hz[k]);
    return sums;
}

/* ln(rms times the peak factor of Davenport 1964). A narrow band's peaks come in clumps, so fewer
 * of its zero crossings count (Der Kiureghian, as in pyRVT). No response is over in under a cycle.
 */
static double log_peak(moments sums, double duration, double ringing) {
    const double hz = sqrt(sums.second / sums.zeroth);
    const double width = sqrt(fmax(1 - square(sums.first / sums.zeroth / hz), 0.01));
    const double crossings = 2 * hz * duration * fmin(1.63 * pow(width, 0.45) - 0.38, 1);
    const double root = sqrt(2 * log(fmax(crossings, 2.1)));
    return log((root + 0.5772 / root) * sqrt(sums.zeroth / (duration + ringing + 1 / hz)));
}

/* An oscillator rings on after the ground, which lowers its rms (Boore and Joyner 1984). The time
 * added here is twice the mean group delay: theirs at resonance, and none if it only follows. */
static double log_response(const fourier_model *f, double period, double duration) {
    moments sums = {0, 0, 0};
    double delays = 0;
    for (size_t k = 0; k < POINTS; k++) {
        const double tuning = period * f->hz[k];
        const double transfer = 1 / (square(1 - square(tuning)) + square(2 * DAMPING * tuning));
        accumulate(&sums, f->energy[k] * transfer, f->hz[k]);
        delays += f->energy[k] * square(transfer) * (1 + square(tuning));
    }
    const double delay = 2 * DAMPING * period / TWO_PI * delays / sums.zeroth;
    return log_peak(sums, duration, 2 * delay);
}

/* Find the amplitudes that give the spectrum, by scaling each band by its oscillator's shortfall.
 * Stiff oscillators follow the ground and say little of their own bands, so the first guess decays
 * as exp(-pi kappa f) (Anderson and Hough 1984). */
static void invert_spectrum(const gmsim_motion_request *request, fourier_model *f) {
    const double span = log(0.5 / request->dt / LOWEST_EDGE_HZ);
    double wanted[MOST_BANDS];
    f->log_unit = log_psa(request, 0);
    for (size_t i = 0; i <= MOST_BANDS; i++)
        f->edges[i] = LOWEST_EDGE_HZ * exp(span * (double)i / MOST_BANDS);
    for (size_t k = 0; k < POINTS; k++)
        f->hz[k] = LOWEST_EDGE_HZ * exp(span * ((double)k + 0.5) / POINTS);
    for (size_t i = 0; i < MOST_BANDS; i++) {
        const double hz = sqrt(f->edges[i] * f->edges[i + 1]);
        f->log_centres[i] = log(hz);
        wanted[i] = log_psa(request, 1 / hz) - f->log_unit;
        f->logs[i] = wanted[i] - log(hz) / 2 - TWO_PI / 2 * KAPPA * fmin(hz, 100);
    }
    spread_energy(f);
    for (int step = 0; step < INVERSION_STEPS; step++) {
        for (size_t i = 0; i < MOST_BANDS; i++)
            f->logs[i] += wanted[i] - log_response(f, exp(-f->log_centres[i]), request->duration);
        spread_energy(f);
    }
}

/* ---- The targets ---- */

/* Write each octave's share of each interval. They are balanced in turn over octaves and intervals,
 * so that the octaves add up to the Husid curve (Deming and Stephan 1940). */
static void write_shares(const fourier_model *f, double shares[GMSIM_OCTAVES][TIMES]) {
    const double whole = ground_moments(f, 0).zeroth;
    double weights[GMSIM_OCTAVES] = {0};
    for (size_t k = 0; k < POINTS; k++) {
        const double place = log2(f->hz[k] / GMSIM_FIRST_OCTAVE_HZ) + 0.5;
        weights[(size_t)clipped(place, 0, GMSIM_OCTAVES - 1)] += f->energy[k] / whole;
    }
    for (size_t octave = 0; octave < GMSIM_OCTAVES; octave++)
        for (int i = 0; i < TIMES; i++) {
            double sum = 0;
            for (int k = 0; k < COSINES; k++)
                sum += octave_cosines[octave][k] * cos(TWO_PI / 2 * (k + 1) * (i + 0.5) / TIMES);
            shares[octave][i] = exp(sqrt(2.0 / TIMES) * sum);
        }
    for (int step = 0; step < 10; step++) {
        for (size_t i = 0; i < TIMES; i++) {
            double held = 0;
            for (size_t octave = 0; octave < GMSIM_OCTAVES; octave++)
                held += weights[octave] * shares[octave][i];
            for (size_t octave = 0; octave < GMSIM_OCTAVES; octave++)
                shares[octave][i] *= (fractions[i + 1] - fractions[i]) / held;
        }
        for (size_t octave = 0; octave < GMSIM_OCTAVES; octave++) {
            double held = 0;
            for (size_t i = 0; i < TIMES; i++) held += shares[octave][i];
            for (size_t i = 0; i < TIMES; i++) shares[octave][i] /= held;
        }
    }
}

/* The targets, and all that they point to. Time 0 is the motion's first sample. */
typedef struct {
    gmsim_targets targets;
    period_list periods;
    fourier_model fourier;
    double log_spectrum[PEAK_LANES], log_fourier[MOST_BANDS];
    double times[TIMES], shares[GMSIM_OCTAVES][TIMES];
} design;

static void draw_up(const gmsim_motion_request *request, design *d) {
    const fourier_model *f = &d->fourier;
    invert_spectrum(request, &d->fourier);
    write_shares(f, d->shares);
    d->periods = matched_periods(request);
    for (size_t i = 0; i < d->periods.count; i++)
        d->log_spectrum[i] = log_psa(request, d->periods.at[i]);
    for (size_t i = 0; i < MOST_BANDS; i++) d->log_fourier[i] = f->log_unit + f->logs[i];

    /* As in pygmsim's own motions, the taper takes 3/4 of the displacement's period, from 3 to 12
     * s, and the coda goes on for its last interval again, up to 10 s. */
    const moments acceleration = ground_moments(f, 0), displacement = ground_moments(f, 2);
    const double taper = clipped(0.75 * sqrt(displacement.zeroth / displacement.second), 3, 12);
    for (size_t i = 0; i < TIMES; i++) d->times[i] = taper + husid_times[i] * request->duration;
    const double last = d->times[TIMES - 1], end = last + fmin(last - d->times[TIMES - 2], 10);
    d->targets = (gmsim_targets){
        .log_pga = f->log_unit +
                   (request->periods[0] < RIGID ? 0 : log_peak(acceleration, request->duration, 0)),
        .log_pgv = f->log_unit + log_peak(ground_moments(f, 1), request->duration, 0),
        .log_energy = 2 * f->log_unit + log(acceleration.zeroth),
        .log_spectrum = d->log_spectrum,
        .log_fourier = d->log_fourier,
        .times = d->times,
        .time_count = TIMES,
        .shares = (const double *)d->shares,
        .rise = {0, taper},
        .fall = {end, end + taper},
        .rounds = ROUNDS};
}

/* ---- The motion ---- */

/* The output function of SplitMix64 (Steele, Lea and Flood 2014). */
static uint64_t mixed(uint64_t x) {
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

/* Write an even number of standard normal numbers, by the Box-Muller transform. */
static void draw_noise(uint64_t seed, float *noise, size_t count) {
    uint64_t state = mixed(seed);
    for (size_t n = 0; n < count; n += 2) {
        const uint64_t bits = mixed(state += UINT64_C(0x9e3779b97f4a7c15));
        const double radius = sqrt(-2 * log(((double)(bits >> 32) + 0.5) * 0x1p-32));
        const double angle = TWO_PI * (double)(bits & 0xffffffff) * 0x1p-32;
        noise[n] = (float)(radius * cos(angle));
        noise[n + 1] = (float)(radius * sin(angle));
    }
}

/* D5-95, in samples. */
static double significant_samples(const double *acceleration, size_t length, double unit) {
    double whole = 0, reached = 0, count = 0;
    for (size_t n = 0; n < length; n++) whole += square(acceleration[n] / unit);
    for (size_t n = 0; n < length; n++) {
        reached += square(acceleration[n] / unit) / whole;
        count += reached > 0.05 && reached < 0.95;
    }
    return count;
}

/* The theory gives only the mean peaks over all seeds, and to strain after those would cost the
 * spectrum. So the targets take the peaks of a first motion, unless the request gives a PGA. */
static void adopt_peaks(const gmsim_motion_request *request, const double *acceleration,
                        size_t length, gmsim_targets *targets) {
    double velocity = 0, pga = 0, pgv = 0;
    for (size_t n = 0; n < length; n++) {
        pga = fmax(pga, fabs(acceleration[n]));
        pgv = fmax(pgv, fabs(velocity += acceleration[n] * request->dt));
    }
    targets->log_pgv = log(pgv);
    if (request->periods[0] >= RIGID) targets->log_pga = log(pga);
}

/* Long waves outlast a short envelope. While D5-95 misses, rescale the Husid curve and start again.
 * A motion of a few cycles answers erratically, so the steps are damped and the best is kept. */
static gmsim_status match(const gmsim_motion_request *request, design *d,
                          const gmsim_synthesis *plan, const gmsim_frame *frame,
                          const float *packets, float *work, double *acceleration) {
    double scale = 1, best = 1, least = INFINITY, misfit;
    gmsim_status status =
        gmsim_synthesize(plan, frame, &d->targets, packets, NULL, work, acceleration, &misfit);
    if (status != GMSIM_OK) return status;
    adopt_peaks(request, acceleration, frame->live_count, &d->targets);
    for (int tries = 1;; tries++) {
        for (size_t i = 1; i < TIMES; i++)
            d->times[i] = d->times[0] + scale * husid_times[i] * request->duration;
        status =
            gmsim_synthesize(plan, frame, &d->targets, packets, NULL, work, acceleration, &misfit);
        if (status != GMSIM_OK || tries > MOST_TRIES) return status;
        const double unit = exp(d->targets.log_pga);
        const double ratio = significant_samples(acceleration, frame->live_count, unit) *
                             request->dt / request->duration;
        if (fabs(ratio - 1) < DURATION_TOLERANCE) return status;
        if (fabs(ratio - 1) < least) least = fabs(ratio - 1), best = scale;
        scale = tries < MOST_TRIES ? clipped(scale * pow(ratio, -0.7), 0.3, 1.3) : best;
    }
}

static gmsim_status synthesize(const gmsim_motion_request *request, design *d, double *acceleration,
                               size_t length) {
    const size_t margin = (size_t)(MARGIN_S / 2 / request->dt);
    const gmsim_frame frame = {-(double)margin * request->dt, 0, margin, length};
    size_t cells = (length + 2 * margin) / CELL_SAMPLES + 1;
    while (!gmsim_fft_possible(cells)) cells++;
    const gmsim_axis periods = {d->periods.at, d->periods.count};
    const gmsim_axis edges = {d->fourier.edges, MOST_BANDS + 1};
    gmsim_synthesis *plan;
    gmsim_status status = gmsim_synthesis_create(periods, edges, cells, CELL_SAMPLES, request->dt,
                                                 request->isa, &plan);
    if (status != GMSIM_OK) return status;
    const size_t count = cells * CELL_SAMPLES;
    float *packets = malloc((count + gmsim_synthesis_work_count(plan)) * sizeof(float));
    status = GMSIM_OUT_OF_MEMORY;
    if (packets) {
        draw_noise(request->seed, packets, count);
        status = match(request, d, plan, &frame, packets, packets + count, acceleration);
    }
    free(packets);
    gmsim_synthesis_free(plan);
    return status;
}

/* The synthesis knows its misfit only at the periods that it matched. */
static gmsim_status measure_misfit(const gmsim_motion_request *request, const double *acceleration,
                                   size_t length, double *misfit) {
    const size_t count = request->count;
    double *found = malloc(count * sizeof(double)), peak = 0, squares = 0;
    if (!found) return GMSIM_OUT_OF_MEMORY;
    for (size_t n = 0; n < length; n++) peak = fmax(peak, fabs(acceleration[n]));
    size_t rigid = 0;
    while (rigid < count && !gmsim_oscillator_substeps(request->dt, request->periods[rigid]))
        found[rigid++] = peak;
    gmsim_status status = GMSIM_OK;
    if (rigid < count)
        status =
            gmsim_response_spectrum(acceleration, length, request->dt, request->periods + rigid,
                                    count - rigid, DAMPING, request->isa, found + rigid);
    if (status == GMSIM_OK) {
        for (size_t i = 0; i < count; i++) squares += square(log(found[i] / request->spectrum[i]));
        *misfit = sqrt(squares / (double)count);
    }
    free(found);
    return status;
}

static int valid(const gmsim_motion_request *request) {
    if (!request->count || !request->spectrum || !increasing(request->periods, request->count))
        return 0;
    for (size_t i = 0; i < request->count; i++)
        if (!(request->spectrum[i] > 0 && isfinite(request->spectrum[i]))) return 0;
    return request->periods[0] >= 0 && request->dt >= LEAST_DT && request->dt <= LARGEST_DT &&
           request->duration >= SHORTEST_DURATION && request->duration <= LONGEST_DURATION;
}

gmsim_status gmsim_simulate_motion(const gmsim_motion_request *request, double *acceleration,
                                   size_t *length, double *misfit) {
    if (!request || !length) return GMSIM_INVALID_ARGUMENT;
    gmsim_motion_request full = *request;
    if (full.dt == 0) full.dt = DEFAULT_DT;
    if (!gmsim_kernels_for(full.isa)) return GMSIM_UNSUPPORTED_ISA;
    if (!valid(&full)) return GMSIM_INVALID_ARGUMENT;

    design d;
    draw_up(&full, &d);
    /* Only a spectrum that spans hundreds of decades overflows. */
    if (!isfinite(d.targets.log_pga + d.targets.fall[1])) return GMSIM_INVALID_ARGUMENT;
    const size_t room = acceleration ? *length : 0;
    *length = (size_t)ceil(d.targets.fall[1] / full.dt) + 2;
    if (!acceleration) return GMSIM_OK;
    if (room < *length) return GMSIM_INVALID_ARGUMENT;
    const gmsim_status status = synthesize(&full, &d, acceleration, *length);
    return status == GMSIM_OK && misfit ? measure_misfit(&full, acceleration, *length, misfit)
                                        : status;
}
