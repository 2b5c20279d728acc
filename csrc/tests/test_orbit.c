/* Directional peaks against turning the ground motion itself, on every instruction set. */
#include "check.h"

#include <math.h>

#define DEGREE 0.017453292519943295
#define DT 0.01
#define LENGTH 300
#define PERIODS 45

static double x[LENGTH], y[LENGTH], periods[PERIODS];

static void check_directions(size_t length) {
    static double spectra[PERIODS * GMSIM_DIRECTIONS + 1];
    double peaks[GMSIM_DIRECTIONS], turned[LENGTH], expected[PERIODS];
    spectra[PERIODS * GMSIM_DIRECTIONS] = -1;
    CHECK(gmsim_directional_peaks(x, y, length, isa, peaks) == GMSIM_OK);
    CHECK(gmsim_directional_spectra(x, y, length, DT, periods, PERIODS, 0.05, isa, spectra) ==
          GMSIM_OK);
    CHECK(spectra[PERIODS * GMSIM_DIRECTIONS] == -1);
    for (int k = GMSIM_DIRECTIONS - 1; k >= 0; k -= QUICK ? 17 : 1) {
        double peak = 0;
        for (size_t n = 0; n < length; n++) {
            turned[n] = x[n] * cos(k * DEGREE) + y[n] * sin(k * DEGREE);
            peak = fmax(peak, fabs(turned[n]));
        }
        CHECK(fabs(peaks[k] - peak) < 1e-12);
        CHECK(gmsim_response_spectrum(turned, length, DT, periods, PERIODS, 0.05, isa, expected) ==
              GMSIM_OK);
        for (int i = 0; i < PERIODS; i++)
            CHECK(fabs(spectra[i * GMSIM_DIRECTIONS + k] - expected[i]) < 1e-10);
    }
}

/* From a round orbit to one along a line. */
static void test_orbits(void) {
    for (int roundness = 2; roundness >= 0; roundness--) {
        for (int n = 0; n < LENGTH; n++) {
            x[n] = (uniform() - 0.5) * sin(0.3 + 0.009 * n);
            y[n] = (uniform() - 0.5) * roundness / 2 + x[n] * (2 - roundness);
        }
        check_directions(LENGTH);
        check_directions(2);
    }
}

int main(void) {
    double out[GMSIM_DIRECTIONS], negative = -1;
    for (int i = 0; i < PERIODS; i++) periods[i] = 0.02 * pow(1.15, i);
    on_each_isa(test_orbits);
    CHECK(gmsim_directional_peaks(x, y, 0, isa, out) == GMSIM_INVALID_ARGUMENT);
    CHECK(gmsim_directional_spectra(x, NULL, LENGTH, DT, periods, 1, 0.05, isa, out) ==
          GMSIM_INVALID_ARGUMENT);
    CHECK(gmsim_directional_spectra(x, y, LENGTH, DT, &negative, 1, 0.05, isa, out) ==
          GMSIM_INVALID_ARGUMENT);
    return check_summary();
}
