/* Measures of an acceleration, for the tests of what makes one. */
#ifndef GMSIM_TEST_MOTIONS_H
#define GMSIM_TEST_MOTIONS_H

#include <math.h>
#include <stddef.h>

static inline double peak_of(const double *series, size_t length) {
    double peak = 0;
    for (size_t n = 0; n < length; n++) peak = fmax(peak, fabs(series[n]));
    return peak;
}

/* The largest difference between `a` and `scale` times `b`, over a's peak. NaN is passed on. */
static inline double gap_between(const double *a, const double *b, double scale, size_t length) {
    double gap = 0;
    for (size_t n = 0; n < length && !isnan(gap); n++)
        if (!(fabs(a[n] - scale * b[n]) <= gap)) gap = fabs(a[n] - scale * b[n]);
    return gap / peak_of(a, length);
}

/* The integral of a^2 over the first samples. */
static inline double energy_of(const double *acceleration, size_t length, double dt) {
    double energy = 0;
    for (size_t n = 0; n < length; n++) energy += acceleration[n] * acceleration[n] * dt;
    return energy;
}

/* The time from the first sample at which a fraction of the energy is reached. */
static inline double time_of(double fraction, const double *acceleration, size_t length,
                             double dt) {
    double left = fraction * energy_of(acceleration, length, dt);
    size_t n = 0;
    while (n < length && (left -= acceleration[n] * acceleration[n] * dt) > 0) n++;
    return (double)n * dt;
}

/* By the trapezoid rule, from rest. */
typedef struct {
    double pgv, pgd, last_velocity, last_displacement;
} integrals;

static inline integrals integrate(const double *acceleration, size_t length, double dt) {
    integrals found = {0, 0, 0, 0};
    for (size_t n = 1; n < length; n++) {
        const double gained = (acceleration[n - 1] + acceleration[n]) / 2 * dt;
        found.last_displacement += (found.last_velocity + gained / 2) * dt;
        found.last_velocity += gained;
        found.pgv = fmax(found.pgv, fabs(found.last_velocity));
        found.pgd = fmax(found.pgd, fabs(found.last_displacement));
    }
    return found;
}

static inline int at_rest_at_both_ends(const double *acceleration, size_t length, double dt) {
    const integrals found = integrate(acceleration, length, dt);
    return acceleration[0] == 0 && acceleration[length - 1] == 0 &&
           fabs(found.last_velocity) < 1e-9 * found.pgv &&
           fabs(found.last_displacement) < 1e-9 * found.pgd;
}

#endif
