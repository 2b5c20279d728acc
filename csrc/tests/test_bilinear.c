/* Bilinear oscillators against an energy balance and a naive loop, on every instruction set. */
#include "check.h"

#include <math.h>

#define TWO_PI 6.283185307179586
#define DT 0.01
#define LENGTH 301
#define COUNT 37

static double ground[LENGTH], periods[COUNT], strengths[COUNT], expected[COUNT];

/* The semi-implicit Euler method in very short steps, with the force kept between two lines. */
static double naive_peak(double period, double strength, double damping, double hardening) {
    const int parts = 200;
    const double omega = TWO_PI / period, stiffness = omega * omega, h = DT / parts;
    double u = 0, v = 0, force = 0, peak = 0;
    for (int n = 0; n < LENGTH - 1; n++)
        for (int part = 0; part < parts; part++) {
            const double g = ground[n] + (ground[n + 1] - ground[n]) * part / parts;
            v -= h * (g + 2 * damping * omega * v + force);
            u += h * v;
            const double line = hardening * stiffness * u, reach = (1 - hardening) * strength;
            force = fmin(fmax(force + stiffness * h * v, line - reach), line + reach);
            peak = fmax(peak, fabs(u));
        }
    return peak;
}

/* Each count leaves a different number of lanes in use. */
static void test_spectra(void) {
    for (size_t count = 1; count <= COUNT; count += QUICK ? 9 : 1) {
        double spectrum[COUNT + 1];
        spectrum[count] = -1;
        CHECK(gmsim_ductile_spectrum(ground, LENGTH, DT, periods, strengths, count, 0.05, 0.03, isa,
                                     spectrum) == GMSIM_OK);
        for (size_t i = 0; i < count; i++) CHECK(fabs(spectrum[i] / expected[i] - 1) < 0.01);
        CHECK(spectrum[count] == -1);
    }
}

/* A sudden load of 3/4 of the strength does the work that a ductility of 2 absorbs. */
static void test_sudden_load(void) {
    double step[LENGTH], peak;
    const double period = 2, strength = 4, omega = TWO_PI / period;
    for (int n = 0; n < LENGTH; n++) step[n] = 3;
    CHECK(gmsim_ductile_spectrum(step, LENGTH, DT, &period, &strength, 1, 0, 0, isa, &peak) ==
          GMSIM_OK);
    CHECK(fabs(peak * omega * omega / strength - 2) < 1e-3);
}

static void check_refused(size_t length, double period, double strength, double damping,
                          double hardening) {
    double peak;
    CHECK(gmsim_ductile_spectrum(ground, length, DT, &period, &strength, 1, damping, hardening, isa,
                                 &peak) == GMSIM_INVALID_ARGUMENT);
}

int main(void) {
    for (int n = 0; n < LENGTH; n++) ground[n] = sin(0.05 * n) + sin(0.0006 * n * n) + 0.2;
    for (int i = 0; i < COUNT; i++) {
        periods[i] = 5 * pow(0.01, i / (COUNT - 1.0));
        strengths[i] = 0.2 + uniform();
        expected[i] = naive_peak(periods[i], strengths[i], 0.05, 0.03);
    }
    on_each_isa(test_spectra);
    on_each_isa(test_sudden_load);
    check_refused(1, 1, 1, 0.05, 0.03);
    check_refused(LENGTH, 0, 1, 0.05, 0.03);
    check_refused(LENGTH, 1, -1, 0.05, 0.03);
    check_refused(LENGTH, 1, NAN, 0.05, 0.03);
    check_refused(LENGTH, 1, 1, 1, 0.03);
    check_refused(LENGTH, 1, 1, 0.05, 3);
    return check_summary();
}
