/* The properties of gmsim_synthesize, measured by code that it does not share. */
#include "check.h"
#include "motions.h"

#include "synthesis.h"

#include <string.h>

#define COUNT(array) (sizeof array / sizeof *array)
#define PI 3.14159265358979323846
#define CELLS 20
#define BANDS 256
#define LENGTH (CELLS * BANDS)
#define FIRST 400
#define LIVE 3701
#define DT 0.01
#define START (-1.5)
#define PERIODS 6
#define FOURIER_BANDS 4
#define TIMES 5

static const double periods[PERIODS] = {0.03, 0.1, 0.2, 0.4, 1, 3};
static const double edges[FOURIER_BANDS + 1] = {0.125, 1, 4, 16, 50};
static const double times[TIMES] = {7, 9, 13, 21, 30};
static const double fractions[TIMES + 1] = {0, 0.05, 0.5, 0.95, 0.999, 1};
static const double ones[FOURIER_BANDS] = {1, 1, 1, 1}, zeros[FOURIER_BANDS];
static const gmsim_frame frame = {START, 0.004, FIRST, LIVE};

static gmsim_synthesis *plan;
static float *work, packets[LENGTH];
static double motion[LIVE], other[LIVE], misfit;

/* Targets, with what they point to. */
typedef struct {
    gmsim_targets targets;
    double spectrum[PERIODS], fourier[FOURIER_BANDS], shares[GMSIM_OCTAVES * TIMES];
} example;

static double time_at(int live_sample) { return START + (FIRST + live_sample) * DT; }

/* The mean measures of the library's records with a D5-95 of 9 to 16 s, times a scale. */
static void fill_in(example *e, double scale) {
    const double spectrum[PERIODS] = {2.15, 3.68, 4.49, 3.33, 1.22, 0.17};
    const double fourier[FOURIER_BANDS] = {0.212, 0.406, 0.179, 0.014};
    for (int i = 0; i < PERIODS; i++) e->spectrum[i] = log(scale * spectrum[i]);
    for (int i = 0; i < FOURIER_BANDS; i++) e->fourier[i] = log(scale * fourier[i]);
    for (int i = 0; i < GMSIM_OCTAVES * TIMES; i++)
        e->shares[i] = fractions[i % TIMES + 1] - fractions[i % TIMES];
    e->targets = (gmsim_targets){.log_pga = log(scale * 2),
                                 .log_pgv = log(scale * 0.133),
                                 .log_energy = log(scale * scale * 2.69),
                                 .log_spectrum = e->spectrum,
                                 .log_fourier = e->fourier,
                                 .times = times,
                                 .time_count = TIMES,
                                 .shares = e->shares,
                                 .rise = {3, 7},
                                 .fall = {32, 39},
                                 .prior_cycles = 1,
                                 .rounds = 2};
}

static void draw_packets(void) {
    for (int n = 0; n < LENGTH; n++) packets[n] = (float)(sqrt(12) * (uniform() - 0.5));
}

static gmsim_status make(const gmsim_targets *targets, const gmsim_known *known, double *out) {
    return gmsim_synthesize(plan, &frame, targets, packets, known, work, out, &misfit);
}

static void measure(const double *acceleration, example *e) {
    fill_in(e, 1);
    e->targets.log_pga = log(peak_of(acceleration, LIVE));
    e->targets.log_pgv = log(integrate(acceleration, LIVE, DT).pgv);
    e->targets.log_energy = log(energy_of(acceleration, LIVE, DT));
    gmsim_response_spectrum(acceleration, LIVE, DT, periods, PERIODS, 0.05, isa, e->spectrum);
    for (int i = 0; i < PERIODS; i++) e->spectrum[i] = log(e->spectrum[i]);
    for (int i = 0; i < FOURIER_BANDS; i++) {
        const int points = 200;
        double power = 0;
        for (int k = 0; k < points; k++) {
            /* Goertzel's recurrence. */
            const double hz = edges[i] + (edges[i + 1] - edges[i]) * (k + 0.5) / points;
            const double turn = 2 * cos(2 * PI * hz * DT);
            double last = 0, before = 0;
            for (int n = 0; n < LIVE; n++) {
                const double next = acceleration[n] + turn * last - before;
                before = last, last = next;
            }
            power += (last * last + before * before - turn * last * before) / points;
        }
        e->fourier[i] = log(DT * sqrt(power));
    }
}

/* A record's peaks need a sharper Husid curve than this one. Targets that noise can meet under it
 * are the measures of some other seed's motion. */
static void test_targets_are_met(void) {
    example e;
    double matched = 0, unmatched = 0;
    fill_in(&e, 1);
    draw_packets();
    CHECK(make(&e.targets, NULL, other) == GMSIM_OK);
    measure(other, &e);
    for (int draw = 0; draw < (QUICK ? 6 : 20); draw++) {
        double spectrum[PERIODS], squares = 0;
        gmsim_targets no_rounds = e.targets;
        no_rounds.rounds = 0;
        draw_packets();
        CHECK(make(&no_rounds, NULL, motion) == GMSIM_OK);
        unmatched += misfit;
        CHECK(make(&e.targets, NULL, motion) == GMSIM_OK);
        matched += misfit;
        CHECK(at_rest_at_both_ends(motion, LIVE, DT));
        CHECK(gmsim_response_spectrum(motion, LIVE, DT, periods, PERIODS, 0.05, isa, spectrum) ==
              GMSIM_OK);
        for (int i = 0; i < PERIODS; i++) squares += pow(log(spectrum[i]) - e.spectrum[i], 2);
        CHECK(fabs(misfit - sqrt(squares / PERIODS)) < 1e-4);
        CHECK(misfit < 0.25);
        for (int i = 1; i <= 3; i++) {
            const double reached = time_at(0) + time_of(fractions[i], motion, LIVE, DT);
            CHECK(fabs(reached - times[i]) < 0.15 * (times[3] - times[1]));
        }
    }
    CHECK(matched < 0.8 * unmatched);
}

static void test_scale_does_not_matter(void) {
    const double scales[] = {1e-30, 1e-3, 981, 1e30};
    example e;
    fill_in(&e, 1);
    CHECK(make(&e.targets, NULL, motion) == GMSIM_OK);
    for (size_t i = 0; i < COUNT(scales); i++) {
        fill_in(&e, scales[i]);
        CHECK(make(&e.targets, NULL, other) == GMSIM_OK);
        CHECK(gap_between(motion, other, 1 / scales[i], LIVE) < 1e-3);
    }
}

/* Neighbouring supports have nearly the same packets, and must have nearly the same motion. */
static void test_small_changes_stay_small(void) {
    const double change = 0.01;
    example e;
    fill_in(&e, 1);
    for (int draw = 0; draw < (QUICK ? 1 : 20); draw++) {
        draw_packets();
        CHECK(make(&e.targets, NULL, motion) == GMSIM_OK);
        for (int n = 0; n < LENGTH; n++)
            packets[n] += (float)(change * sqrt(12) * (uniform() - 0.5));
        CHECK(make(&e.targets, NULL, other) == GMSIM_OK);
        const double gap = gap_between(motion, other, 1, LIVE);
        CHECK(gap > 0 && gap < 5 * change);
        for (int n = 0; n < LIVE; n++) other[n] -= motion[n];
        CHECK(integrate(other, LIVE, DT).pgd < 5 * change * integrate(motion, LIVE, DT).pgd);
    }
}

/* The second derivative of a displacement of Gabor wavelets, an octave apart. */
static double wavelets(double t) {
    double sum = 0;
    for (int i = 0; i < 7; i++) {
        const double omega = 2 * PI * ldexp(0.4, i), x = omega * (t - 17 + 0.9 * i), q = 1.0 / 16;
        sum += exp(-q * x * x / 2) * ((q * q * x * x - q - 1) * cos(x) + 2 * q * x * sin(x)) /
               (1 + (i - 3) * (i - 3) / 2.0);
    }
    return sum;
}

static void test_known_waveform_comes_back(void) {
    /* On a sample, between two, and overhanging the frame's start, its end and both. */
    const struct {
        double start;
        size_t count;
    } spans[] = {{5, 2500}, {5.0037, 2500}, {-20.0062, 5000}, {5.005, 7000}, {-20.0011, 9000}};
    static float samples[9000];
    example e;
    for (int n = 0; n < LIVE; n++) other[n] = wavelets(time_at(n));
    measure(other, &e);
    for (size_t i = 0; i < COUNT(spans); i++) {
        for (size_t n = 0; n < spans[i].count; n++) {
            /* What lies outside the taper has no say. */
            const double t = spans[i].start + (double)n * DT;
            samples[n] = (float)(t < 2.9 || t > 39.1 ? uniform() : wavelets(t));
        }
        const gmsim_waveform waveform = {samples, spans[i].count, spans[i].start, ones};
        const gmsim_known known = {&waveform, 1, zeros};
        CHECK(make(&e.targets, &known, motion) == GMSIM_OK);
        CHECK(gap_between(other, motion, 1, LIVE) < 0.02);
        CHECK(misfit < 0.01);
        CHECK(at_rest_at_both_ends(motion, LIVE, DT));
    }
}

static void test_waveform_that_misses_the_frame_adds_nothing(void) {
    const double starts[] = {START - 3 * DT, -500, -1e300, START + LENGTH * DT, 500, 1e300};
    const float samples[] = {5, -10, 5};
    example e;
    fill_in(&e, 1);
    CHECK(make(&e.targets, NULL, motion) == GMSIM_OK);
    for (size_t i = 0; i < COUNT(starts); i++) {
        const gmsim_waveform waveform = {samples, COUNT(samples), starts[i], ones};
        const gmsim_known with_noise = {&waveform, 1, ones}, alone = {&waveform, 1, zeros};
        CHECK(make(&e.targets, &with_noise, other) == GMSIM_OK);
        CHECK(gap_between(motion, other, 1, LIVE) < 1e-5);
        CHECK(make(&e.targets, &alone, other) == GMSIM_SINGULAR);
    }
}

/* Each workspace is as small as it may be, so that a sanitizer sees any step past its end. */
static void test_workspace_does_not_matter(void) {
    const size_t count = gmsim_synthesis_work_count(plan);
    const float samples[] = {0, 1, -2, 1, 0};
    const gmsim_waveform waveform = {samples, COUNT(samples), 12.345, ones};
    const gmsim_known known = {&waveform, 1, ones};
    example e;
    fill_in(&e, 1);
    memset(work, 0, count * sizeof(float));
    CHECK(make(&e.targets, &known, motion) == GMSIM_OK);
    for (size_t offset = 0; offset < 16; offset += QUICK ? 5 : 1) {
        float *room = malloc((offset + count) * sizeof(float));
        memset(room, offset % 2 ? 0xff : 0x7f, (offset + count) * sizeof(float));
        CHECK(gmsim_synthesize(plan, &frame, &e.targets, packets, &known, room + offset, other,
                               &misfit) == GMSIM_OK);
        CHECK(!memcmp(motion, other, sizeof motion));
        free(room);
    }
}

#define REFUSED(call) CHECK((call) == GMSIM_INVALID_ARGUMENT)

/* After the change, which is to arguments that were good, they are refused. */
#define SPOILED_BY(change)                                                                         \
    do {                                                                                           \
        example e;                                                                                 \
        gmsim_frame f = frame;                                                                     \
        gmsim_waveform w = {packets, 100, 12, ones};                                               \
        gmsim_known k = {&w, 1, ones};                                                             \
        fill_in(&e, 1);                                                                            \
        change;                                                                                    \
        REFUSED(gmsim_synthesize(plan, &f, &e.targets, packets, &k, work, motion, &misfit));       \
    } while (0)

static void test_bad_arguments(void) {
    const double unordered[TIMES] = {7, 9, 9, 21, 30}, gaps[FOURIER_BANDS] = {1, 1, 1, NAN};
    SPOILED_BY(e.targets.log_pga = NAN);
    SPOILED_BY(e.targets.log_energy = INFINITY);
    SPOILED_BY(e.targets.log_spectrum = NULL);
    SPOILED_BY(e.fourier[FOURIER_BANDS - 1] = NAN);
    SPOILED_BY(e.targets.times = unordered);
    SPOILED_BY(e.targets.time_count = 1);
    SPOILED_BY(e.targets.time_count = GMSIM_MOST_TIMES + 1);
    SPOILED_BY(e.targets.shares = NULL);
    SPOILED_BY(e.shares[3] = -0.1);
    SPOILED_BY(e.targets.rise[1] = 35);
    SPOILED_BY(e.targets.prior_cycles = -1);
    SPOILED_BY(e.targets.rounds = -1);
    SPOILED_BY(e.targets.pulse.time = NAN);
    SPOILED_BY(e.targets.pulse.phasor[1] = INFINITY);
    SPOILED_BY(e.targets.pulse.shares[2] = 1.5);
    SPOILED_BY(f.start = NAN);
    SPOILED_BY(f.first_live = 3);
    SPOILED_BY(f.live_count = LENGTH - FIRST + 1);
    SPOILED_BY(f.live_count = (size_t)-1);
    SPOILED_BY(k.waveforms = NULL);
    SPOILED_BY(k.noise_weights = gaps);
    SPOILED_BY(w.samples = NULL);
    SPOILED_BY(w.weights = NULL);
    SPOILED_BY(w.weights = gaps);
    SPOILED_BY(w.start = NAN);

    example e;
    fill_in(&e, 1);
    REFUSED(gmsim_synthesize(NULL, &frame, &e.targets, packets, NULL, work, motion, &misfit));
    REFUSED(gmsim_synthesize(plan, NULL, &e.targets, packets, NULL, work, motion, &misfit));
    REFUSED(gmsim_synthesize(plan, &frame, NULL, packets, NULL, work, motion, &misfit));
    REFUSED(gmsim_synthesize(plan, &frame, &e.targets, NULL, NULL, work, motion, &misfit));
    REFUSED(gmsim_synthesize(plan, &frame, &e.targets, packets, NULL, NULL, motion, &misfit));
    REFUSED(gmsim_synthesize(plan, &frame, &e.targets, packets, NULL, work, NULL, &misfit));
    REFUSED(gmsim_synthesize(plan, &frame, &e.targets, packets, NULL, work, motion, NULL));
    packets[LENGTH / 3] = NAN;
    CHECK(make(&e.targets, NULL, motion) == GMSIM_SINGULAR);
}

static void test_bad_plans(void) {
    const double stiff[] = {0.003, 1}, high[] = {30, 60, 120};
    const gmsim_axis good = {periods, PERIODS}, bands = {edges, COUNT(edges)};
    gmsim_synthesis *made = NULL;
    REFUSED(gmsim_synthesis_create(good, bands, 0, BANDS, DT, isa, &made));
    REFUSED(gmsim_synthesis_create(good, bands, 7, BANDS, DT, isa, &made));
    REFUSED(gmsim_synthesis_create(good, bands, CELLS, 64, DT, isa, &made));
    REFUSED(gmsim_synthesis_create(good, bands, CELLS, BANDS, NAN, isa, &made));
    REFUSED(gmsim_synthesis_create(good, bands, CELLS, BANDS, DT, isa, NULL));
    REFUSED(gmsim_synthesis_create((gmsim_axis){stiff, 2}, bands, CELLS, BANDS, DT, isa, &made));
    REFUSED(gmsim_synthesis_create((gmsim_axis){NULL, 2}, bands, CELLS, BANDS, DT, isa, &made));
    REFUSED(gmsim_synthesis_create(good, (gmsim_axis){high, 3}, CELLS, BANDS, DT, isa, &made));
    CHECK(!made);
}

static void test_synthesis(void) {
    CHECK(gmsim_synthesis_create((gmsim_axis){periods, PERIODS}, (gmsim_axis){edges, COUNT(edges)},
                                 CELLS, BANDS, DT, isa, &plan) == GMSIM_OK);
    work = malloc(gmsim_synthesis_work_count(plan) * sizeof(float));
    test_targets_are_met();
    test_scale_does_not_matter();
    test_small_changes_stay_small();
    test_known_waveform_comes_back();
    test_waveform_that_misses_the_frame_adds_nothing();
    test_workspace_does_not_matter();
    test_bad_arguments();
    test_bad_plans();
    free(work);
    gmsim_synthesis_free(plan);
}

int main(void) {
    on_each_isa(test_synthesis);
    return check_summary();
}
