/* The gmsim_steering functions. */
#include "check.h"

#include <math.h>
#include <string.h>

#define COUNT(array) (sizeof array / sizeof *array)
#define PI 3.14159265358979323846
#define CELLS 20
#define BANDS 256
#define LENGTH (CELLS * BANDS)
#define LIVE 3701
#define DT 0.01

static const double periods[] = {0.03, 0.1, 0.3, 1, 3}, edges[] = {0.25, 1, 4, 16, 50};
static const double fractions[] = {0, 0.05, 0.5, 0.95, 0.999}, times[] = {8, 10, 14, 22, 32};
static const double slow_fractions[] = {0.05, 0.5, 0.95}, slow_times[] = {10, 15, 25};
static const gmsim_steering_axes axes = {
    {periods, 5}, {edges, 5}, {fractions, 5}, {slow_fractions, 3}, {fractions, 5}};
static const gmsim_frame frame = {0, 0.004, 400, LIVE};

static float carrier[LENGTH], packets[LENGTH], guess[LENGTH + 2];
static double motion[LIVE], again[LIVE];

/* The Meyer packets are orthonormal, so Parseval's identity holds between them and the guess. */
static void check_energy_is_kept(void) {
    double before = 0, after = 0;
    for (int n = 0; n < LENGTH; n++) before += packets[n] * packets[n];
    for (int n = 0; n < LENGTH + 2; n++)
        after += (n < 2 || n >= LENGTH ? 1.0 : 2.0) * guess[n] * guess[n] / LENGTH;
    CHECK(fabs(after / before - 1) < 1e-4);
}

static void check_aims_are_met(const gmsim_aims *aims) {
    double spectrum[COUNT(periods)], velocity = 0, displacement = 0, energy = 0, early = 0;
    gmsim_response_spectrum(motion, LIVE, DT, periods, COUNT(periods), 0.05, isa, spectrum);
    for (size_t i = 0; i < COUNT(periods); i++)
        CHECK(fabs(log(spectrum[i]) - aims->log_spectrum[i]) < 0.25);
    for (int n = 1; n < LIVE; n++) {
        const double gained = (motion[n - 1] + motion[n]) / 2 * DT;
        displacement += (velocity + gained / 2) * DT;
        velocity += gained;
        energy += motion[n] * motion[n] * DT;
        if (4 + n * DT < times[2]) early = energy;
    }
    CHECK(fabs(velocity) < 1e-12 && fabs(displacement) < 1e-11);
    CHECK(fabs(log(energy) - aims->log_energy) < 0.5);
    CHECK(fabs(early / energy - fractions[2]) < 0.1);
}

static void test_motion(void) {
    const double spectrum[] = {log(2.2), log(4), log(4.5), log(2), log(0.5)};
    const double fourier[] = {log(0.6), log(0.7), log(0.27), log(0.02)};
    gmsim_aims aims = {log(2), log(0.22), log(5.3), spectrum, fourier, times,   slow_times,
                       times,  3,         1.2,      7,        {4, 9},  {32, 40}};
    gmsim_steering *plan = NULL;
    CHECK(gmsim_steering_create(&axes, 7, BANDS, DT, isa, &plan) == GMSIM_INVALID_ARGUMENT);
    CHECK(gmsim_steering_create(&axes, CELLS, 200, DT, isa, &plan) == GMSIM_INVALID_ARGUMENT);
    CHECK(gmsim_steering_create(&axes, CELLS, BANDS, DT, isa, &plan) == GMSIM_OK);
    const size_t bytes = gmsim_steering_work_count(plan) * sizeof(float);
    float *work = calloc(bytes + sizeof(float), 1);
    for (int n = 0; n < LENGTH; n++) carrier[n] = (float)(sqrt(12) * (uniform() - 0.5));

    CHECK(gmsim_steering_packets(plan, &frame, &aims, carrier, work, packets) == GMSIM_OK);
    CHECK(gmsim_steering_guess(plan, packets, work, guess) == GMSIM_OK);
    check_energy_is_kept();
    CHECK(gmsim_steer(plan, &frame, &aims, guess, NULL, work, motion) == GMSIM_OK);
    check_aims_are_met(&aims);

    /* Neither NaNs in the workspace nor its alignment change a bit. */
    memset(work + 1, 0xff, bytes);
    CHECK(gmsim_steer(plan, &frame, &aims, guess, NULL, work + 1, again) == GMSIM_OK);
    CHECK(!memcmp(motion, again, sizeof motion));

    const gmsim_partner twin = {motion, 1};
    CHECK(gmsim_steer(plan, &frame, &aims, guess, &twin, work, again) == GMSIM_INVALID_ARGUMENT);
    memset(guess, 0, sizeof guess);
    CHECK(gmsim_steer(plan, &frame, &aims, guess, NULL, work, again) == GMSIM_SINGULAR);
    aims.log_pga = NAN;
    CHECK(gmsim_steer(plan, &frame, &aims, guess, NULL, work, again) == GMSIM_INVALID_ARGUMENT);
    free(work);
    gmsim_steering_free(plan);
}

/* The aims of test_motion. */
static const double log_spectrum[] = {0.79, 1.39, 1.50, 0.69, -0.69};
static const double log_fourier[] = {-0.51, -0.36, -1.31, -3.91};
static const gmsim_aims usual = {0.69,       -1.51, 1.67, log_spectrum, log_fourier, times,
                                 slow_times, times, 3,    1.2,          7,           {4, 9},
                                 {32, 40}};
static gmsim_steering *steering;
static float *room;

static void draw_guess(void) {
    for (int n = 0; n < LENGTH; n++) carrier[n] = (float)(sqrt(12) * (uniform() - 0.5));
    CHECK(gmsim_steering_packets(steering, &frame, &usual, carrier, room, packets) == GMSIM_OK);
    CHECK(gmsim_steering_guess(steering, packets, room, guess) == GMSIM_OK);
}

/* With a carrier of ones, the packets' squares are their expected powers. */
static void test_packets_build_up(void) {
    for (int n = 0; n < LENGTH; n++) carrier[n] = 1;
    CHECK(gmsim_steering_packets(steering, &frame, &usual, carrier, room, packets) == GMSIM_OK);
    for (int band = 0; band < BANDS; band++) {
        const double hz = (band + 0.5) / (2 * DT * BANDS);
        const double *due = hz < 1 ? slow_times : times + 1;
        double whole = 0, reached[3] = {0};
        for (int cell = 0; cell < CELLS; cell++) {
            const double power = pow(packets[cell * BANDS + band], 2);
            whole += power;
            for (int i = 0; i < 3; i++)
                reached[i] += power * fmin(fmax(due[i] / (BANDS * DT) - cell, 0), 1);
        }
        CHECK(fabs(log(whole * BANDS * DT * DT) / 2) < 0.1);
        if (hz > 1 && hz < 1.5) continue; /* about the crossover, either curve will do */
        for (int i = 0; i < 3; i++) CHECK(fabs(reached[i] / whole - slow_fractions[i]) < 0.1);
    }
}

static void test_guess_has_unit_fourier_amplitude(void) {
    const int draws = 8;
    double powers[COUNT(edges) - 1] = {0};
    for (int draw = 0; draw < draws; draw++) {
        draw_guess();
        for (size_t i = 0; i < COUNT(powers); i++) {
            const int first = (int)(edges[i] * LENGTH * DT),
                      end = (int)(edges[i + 1] * LENGTH * DT);
            for (int n = 2 * first; n < 2 * end; n++)
                powers[i] += pow(guess[n] * DT, 2) / (end - first) / draws;
        }
    }
    for (size_t i = 0; i < COUNT(powers); i++) CHECK(fabs(log(powers[i]) / 2) < 0.2);
}

static double velocity_correlation(const double *a, const double *b) {
    double u = 0, v = 0, uu = 0, uv = 0, vv = 0;
    for (int n = 0; n < LIVE; n++) {
        u += a[n], v += b[n];
        uu += u * u, uv += u * v, vv += v * v;
    }
    return uv / sqrt(uu * vv);
}

static double misfit_of(const double *acceleration) {
    const size_t count = COUNT(periods);
    double spectrum[COUNT(periods)], squares = 0;
    gmsim_response_spectrum(acceleration, LIVE, DT, periods, count, 0.05, isa, spectrum);
    for (size_t i = 0; i < count; i++) squares += pow(log(spectrum[i]) - log_spectrum[i], 2);
    return sqrt(squares / (double)count);
}

static void test_partner(void) {
    const double wanted[] = {-0.9, -0.5, 0, 0.3, 0.7};
    for (int draw = 0; draw < (QUICK ? 1 : 8); draw++) {
        draw_guess();
        CHECK(gmsim_steer(steering, &frame, &usual, guess, NULL, room, again) == GMSIM_OK);
        for (int n = 0; n < LIVE; n++) again[n] *= 100; /* the partner's unit does not matter */
        draw_guess();
        for (size_t i = 0; i < COUNT(wanted); i++) {
            const gmsim_partner partner = {again, wanted[i]};
            CHECK(gmsim_steer(steering, &frame, &usual, guess, &partner, room, motion) == GMSIM_OK);
            CHECK(fabs(velocity_correlation(motion, again) - wanted[i]) < 0.1);
            CHECK(misfit_of(motion) < 0.25);
        }
    }
}

/* Random phases with no build-up, of any size, and white or falling with frequency. */
static void test_own_guess(void) {
    const double sizes[] = {1, 1e-6, 1e6};
    for (int slope = 0; slope < (int)COUNT(sizes); slope++) {
        for (int k = 0; k <= LENGTH / 2; k++) {
            const double size = sizes[slope] * pow(1 + k / (LENGTH * DT), -slope);
            const double phase = k % (LENGTH / 2) ? 2 * PI * uniform() : 0;
            guess[2 * k] = (float)(size * cos(phase));
            guess[2 * k + 1] = (float)(size * sin(phase));
        }
        CHECK(gmsim_steer(steering, &frame, &usual, guess, NULL, room, motion) == GMSIM_OK);
        check_aims_are_met(&usual);
    }
}

static void test_promises(void) {
    CHECK(gmsim_steering_create(&axes, CELLS, BANDS, DT, isa, &steering) == GMSIM_OK);
    room = malloc(gmsim_steering_work_count(steering) * sizeof(float));
    test_packets_build_up();
    test_guess_has_unit_fourier_amplitude();
    test_partner();
    test_own_guess();
    free(room);
    gmsim_steering_free(steering);
}

int main(void) {
    on_each_isa(test_motion);
    on_each_isa(test_promises);
    return check_summary();
}
