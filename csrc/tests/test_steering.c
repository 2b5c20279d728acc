/* Steered motions, and the transforms under them. */
#include "check.h"

#include "kernels.h"

#include <math.h>
#include <string.h>

#define COUNT(array) (sizeof array / sizeof *array)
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

static void test_transform(size_t length) {
    static float signal[1920], back[1920], room[6][1000];
    const gmsim_singles *kernels = gmsim_kernels_for(isa)->singles;
    const complexes spectrum = {room[0], room[1]};
    const complexes work[] = {{room[2], room[3]}, {room[4], room[5]}};
    fft_real plan;
    memset(&plan, 0, sizeof plan);
    CHECK(gmsim_fft_real_plan(&plan, length));
    for (size_t n = 0; n < length; n++) signal[n] = (float)(uniform() - 0.5);
    kernels->transform(&plan, signal, spectrum, work);
    for (size_t k = 0; k <= length / 2; k += QUICK ? 16 : 1) {
        double re = 0, im = 0;
        for (size_t n = 0; n < length; n++) {
            re += signal[n] * cos(TWO_PI * (double)(k * n) / (double)length);
            im -= signal[n] * sin(TWO_PI * (double)(k * n) / (double)length);
        }
        CHECK(hypot(spectrum.re[k] - re, spectrum.im[k] - im) < 1e-4);
    }
    kernels->invert(&plan, spectrum, back, work);
    for (size_t n = 0; n < length; n++) CHECK(fabs(back[n] - signal[n]) < 1e-6);
    gmsim_fft_real_free(&plan);
}

static void test_transforms(void) {
    const size_t lengths[] = {128, 256, 384, 640, 1024, 1920};
    for (size_t i = 0; i < COUNT(lengths); i++) test_transform(lengths[i]);
}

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

int main(void) {
    on_each_isa(test_transforms);
    on_each_isa(test_motion);
    return check_summary();
}
