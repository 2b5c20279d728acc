/* A motion from a response spectrum, a duration and a seed. */
#include "check.h"
#include "motions.h"

#include <string.h>

#define COUNT(array) (sizeof array / sizeof *array)
#define MANY 200

static const double usual_periods[] = {0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1, 1.5, 2, 3, 5, 10};
static double spectrum[MANY];

/* A building code's shape: a ramp, a plateau, then constant velocity and displacement. */
static double design_spectrum(double period) {
    return period < 0.15 ? 0.4 + 4 * period : fmin(1, fmin(0.5 / period, 1.5 / period / period));
}

static gmsim_motion_request request_for(const double *periods, size_t count) {
    for (size_t i = 0; i < count; i++) spectrum[i] = design_spectrum(periods[i]);
    return (gmsim_motion_request){
        .periods = periods, .spectrum = spectrum, .count = count, .duration = 12, .isa = isa};
}

static gmsim_motion_request usual(void) { return request_for(usual_periods, COUNT(usual_periods)); }

typedef struct {
    double *samples, misfit;
    size_t length;
} result;

static result simulated(gmsim_motion_request request) {
    result made = {NULL, NAN, 0};
    CHECK(gmsim_simulate_motion(&request, NULL, &made.length, NULL) == GMSIM_OK);
    const size_t promised = made.length;
    made.samples = calloc(made.length, sizeof(double));
    CHECK(gmsim_simulate_motion(&request, made.samples, &made.length, &made.misfit) == GMSIM_OK);
    CHECK(made.length == promised);
    return made;
}

static double psa(result made, double dt, double period) {
    double found = peak_of(made.samples, made.length);
    if (period > dt / 1000)
        CHECK(
            !gmsim_response_spectrum(made.samples, made.length, dt, &period, 1, 0.05, isa, &found));
    return found;
}

static void check_request_is_met(gmsim_motion_request request, double largest_misfit) {
    const result made = simulated(request);
    const double dt = request.dt ? request.dt : 0.01;
    double squares = 0;
    for (size_t i = 0; i < request.count; i++)
        squares += pow(log(psa(made, dt, request.periods[i]) / request.spectrum[i]), 2);
    CHECK(fabs(made.misfit - sqrt(squares / (double)request.count)) < 1e-9);
    CHECK(made.misfit < largest_misfit);
    const double duration =
        time_of(0.95, made.samples, made.length, dt) - time_of(0.05, made.samples, made.length, dt);
    CHECK(fabs(duration / request.duration - 1) < (request.duration < 10 ? 0.4 : 0.1));
    CHECK(at_rest_at_both_ends(made.samples, made.length, dt));
    const integrals peaks = integrate(made.samples, made.length, dt);
    CHECK(peaks.pgd < 2.5 * peaks.pgv);
    free(made.samples);
}

static void test_durations_and_steps(void) {
    const double durations[] = {12, 1, 4, 40, 300}, steps[] = {0, 0.02, 0.005, 0.001};
    gmsim_motion_request request = usual();
    for (size_t i = 0; i < (QUICK ? 2 : COUNT(durations)); i++)
        for (size_t k = 0; k < (QUICK ? 2 : COUNT(steps)); k++) {
            request.duration = durations[i], request.dt = steps[k], request.seed++;
            /* Longer motions take a sanitizer minutes. */
            if (durations[i] < 16000 * (k ? steps[k] : 0.01)) check_request_is_met(request, 0.2);
        }
}

static void test_any_number_of_periods(void) {
    const double from_zero[] = {0, 0.15, 0.5, 3, 4}, tiny[] = {1e-9, 0.15, 0.5};
    double many[MANY];
    for (int i = 0; i < MANY; i++) many[i] = 0.01 * pow(1000, i / (MANY - 1.0));
    check_request_is_met(request_for(many, MANY), 0.2);
    check_request_is_met(request_for(from_zero, COUNT(from_zero)), 0.2);
    check_request_is_met(request_for(from_zero, 1), 0.2);
    check_request_is_met(request_for(tiny, COUNT(tiny)), 0.2);
    check_request_is_met(request_for(usual_periods + 7, 1), 0.2);
}

/* Beyond its periods, the spectrum falls to the PGA on one side, and steeply on the other. */
static void test_extension(void) {
    const result made = simulated(request_for(usual_periods + 3, 5));
    const double amplification = design_spectrum(0.2) / psa(made, 0.01, 0);
    CHECK(amplification > 1.5 && amplification < 3);
    const double fall = design_spectrum(1) / psa(made, 0.01, 5);
    CHECK(fall > 5 && fall < 40);
    free(made.samples);
}

static void test_seeds_and_units(void) {
    gmsim_motion_request request = usual();
    const result first = simulated(request);
    request.dt = 0.01;
    const result again = simulated(request);
    CHECK(first.length == again.length &&
          !memcmp(first.samples, again.samples, first.length * sizeof(double)));

    for (int bit = 0; bit < 64; bit += QUICK ? 63 : 21) {
        request.seed = (uint64_t)1 << bit;
        const result other = simulated(request);
        double product = 0;
        CHECK(other.length == first.length);
        for (size_t n = 0; n < first.length; n++) product += first.samples[n] * other.samples[n];
        CHECK(fabs(product) < 0.3 * energy_of(first.samples, first.length, 1));
        free(other.samples);
    }

    request.seed = 0;
    for (size_t i = 0; i < request.count; i++) spectrum[i] *= 981;
    const result scaled = simulated(request);
    CHECK(scaled.length == first.length &&
          gap_between(scaled.samples, first.samples, 981, first.length) < 1e-3);
    free(first.samples), free(again.samples), free(scaled.samples);
}

static void test_impossible_spectrum_has_a_large_misfit(void) {
    const gmsim_motion_request request = usual();
    spectrum[5] /= 1000;
    const result made = simulated(request);
    CHECK(made.misfit > 0.5 && isfinite(made.misfit));
    CHECK(at_rest_at_both_ends(made.samples, made.length, 0.01));
    free(made.samples);
}

static void test_room(void) {
    const gmsim_motion_request request = usual();
    size_t needed, length;
    CHECK(gmsim_simulate_motion(&request, NULL, &needed, NULL) == GMSIM_OK);
    double *samples = calloc(needed + 1, sizeof(double));
    length = needed - 1;
    CHECK(gmsim_simulate_motion(&request, samples, &length, NULL) == GMSIM_INVALID_ARGUMENT);
    CHECK(length == needed && peak_of(samples, needed) == 0);
    length = needed + 1, samples[needed] = 7;
    CHECK(gmsim_simulate_motion(&request, samples, &length, NULL) == GMSIM_OK);
    CHECK(length == needed && samples[needed] == 7);
    free(samples);
}

#define SPOILED_BY(change, status)                                                                 \
    do {                                                                                           \
        gmsim_motion_request r = usual();                                                          \
        change;                                                                                    \
        CHECK(gmsim_simulate_motion(&r, NULL, &length, NULL) == status);                           \
    } while (0)

static void test_bad_requests(void) {
    const double wrong[][2] = {{1, 1}, {2, 1}, {-1, 1}, {1, INFINITY}, {NAN, 1}};
    const double values[] = {0, -1, NAN, INFINITY};
    size_t length = 0;
    for (size_t i = 0; i < COUNT(wrong); i++)
        SPOILED_BY((r.periods = wrong[i], r.count = 2), GMSIM_INVALID_ARGUMENT);
    for (size_t i = 0; i < COUNT(values); i++) {
        SPOILED_BY(spectrum[4] = values[i], GMSIM_INVALID_ARGUMENT);
        SPOILED_BY(r.duration = values[i], GMSIM_INVALID_ARGUMENT);
        SPOILED_BY(r.dt = i ? values[i] : 0.021, GMSIM_INVALID_ARGUMENT);
    }
    SPOILED_BY(spectrum[4] = 1e300, GMSIM_INVALID_ARGUMENT);
    SPOILED_BY(r.periods = NULL, GMSIM_INVALID_ARGUMENT);
    SPOILED_BY(r.spectrum = NULL, GMSIM_INVALID_ARGUMENT);
    SPOILED_BY(r.count = 0, GMSIM_INVALID_ARGUMENT);
    SPOILED_BY(r.duration = 301, GMSIM_INVALID_ARGUMENT);
    SPOILED_BY(r.dt = 0.0009, GMSIM_INVALID_ARGUMENT);
    SPOILED_BY(r.isa = (gmsim_isa)7, GMSIM_UNSUPPORTED_ISA);
    const gmsim_motion_request good = usual();
    CHECK(gmsim_simulate_motion(NULL, NULL, &length, NULL) == GMSIM_INVALID_ARGUMENT);
    CHECK(gmsim_simulate_motion(&good, NULL, NULL, NULL) == GMSIM_INVALID_ARGUMENT);
    CHECK(length == 0);
}

static void test_simulate(void) {
    test_durations_and_steps();
    test_any_number_of_periods();
    test_extension();
    test_seeds_and_units();
    test_impossible_spectrum_has_a_large_misfit();
    test_room();
    test_bad_requests();
}

int main(void) {
    on_each_isa(test_simulate);
    return check_summary();
}
