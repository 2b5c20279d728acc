/* Peaks in every horizontal direction, of the ground and of oscillators on it: RotD spectra. */
#include "kernels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Steps between updates of an envelope. Two traces of this length stay in the nearest cache. */
#define ORBIT_BLOCK 64

static void set_compass(orbit_compass *compass) {
    for (int k = 0; k < ORBIT_DIRECTIONS; k++) {
        compass->cosine[k] = cos(k % GMSIM_DIRECTIONS * (TWO_PI / 360));
        compass->sine[k] = sin(k % GMSIM_DIRECTIONS * (TWO_PI / 360));
    }
}

/* Take in up to ORBIT_BLOCK points, `stride` apart. Few lie far enough out to need projecting. */
static void take_in(const gmsim_kernels *kernels, const orbit_compass *compass,
                    orbit_envelope *envelope, const double *x, const double *y, size_t stride,
                    size_t count) {
    const double inside = envelope->least * envelope->least;
    orbit_point outer[ORBIT_BLOCK];
    size_t found = 0;
    for (size_t n = 0; n < count; n++) {
        const orbit_point point = {x[n * stride], y[n * stride]};
        outer[found] = point;
        found += point.x * point.x + point.y * point.y > inside;
    }
    if (found) kernels->widen(envelope, compass, outer, found);
}

gmsim_status gmsim_directional_peaks(const double *x, const double *y, size_t length, gmsim_isa isa,
                                     double *peaks) {
    const gmsim_kernels *kernels = gmsim_kernels_for(isa);
    if (!kernels) return GMSIM_UNSUPPORTED_ISA;
    if (!x || !y || !peaks || !length) return GMSIM_INVALID_ARGUMENT;
    orbit_compass compass;
    orbit_envelope envelope = {.least = 0};
    set_compass(&compass);
    for (size_t done = 0; done < length; done += ORBIT_BLOCK)
        take_in(kernels, &compass, &envelope, x + done, y + done, 1,
                length - done < ORBIT_BLOCK ? length - done : ORBIT_BLOCK);
    memcpy(peaks, envelope.peaks, GMSIM_DIRECTIONS * sizeof *peaks);
    return GMSIM_OK;
}

/* The same oscillators under each of the two components. */
typedef struct {
    orbit_compass compass;
    oscillator_bank banks[2];
    double traces[2][ORBIT_BLOCK * BANK_CAPACITY];
    orbit_envelope envelopes[BANK_CAPACITY];
} orbit_work;

static void follow_orbits(const gmsim_kernels *kernels, orbit_work *work,
                          const double *const ground[2], size_t length) {
    oscillator_bank *banks = work->banks;
    const size_t substeps = banks->substeps, steps = (length - 1) * substeps - 1;
    const size_t stride = BANK_VECTORS * kernels->lane_count;
    for (size_t i = 0; i < banks->count; i++) {
        work->envelopes[i] = (orbit_envelope){.least = 0};
        take_in(kernels, &work->compass, work->envelopes + i, banks[0].last + i, banks[1].last + i,
                1, 1);
    }
    for (size_t done = 0; done < steps; done += ORBIT_BLOCK) {
        const size_t count = steps - done < ORBIT_BLOCK ? steps - done : ORBIT_BLOCK;
        for (int c = 0; c < 2; c++) {
            double block[ORBIT_BLOCK + 2];
            interpolate_ground(ground[c], substeps, done, count + 2, block);
            memset(banks[c].peak, 0, sizeof banks[c].peak);
            kernels->shake(banks + c, block, count, work->traces[c]);
        }
        for (size_t i = 0; i < banks->count; i++) {
            /* The components' peaks in this block bound its orbit, and spare most blocks a look. */
            const double x = banks[0].peak[i], y = banks[1].peak[i];
            orbit_envelope *envelope = work->envelopes + i;
            if (x * x + y * y > envelope->least * envelope->least)
                take_in(kernels, &work->compass, envelope, work->traces[0] + i, work->traces[1] + i,
                        stride, count);
        }
    }
}

gmsim_status gmsim_directional_spectra(const double *x, const double *y, size_t length, double dt,
                                       const double *periods, size_t period_count, double damping,
                                       gmsim_isa isa, double *spectra) {
    const gmsim_kernels *kernels = gmsim_kernels_for(isa);
    if (!kernels) return GMSIM_UNSUPPORTED_ISA;
    if (!x || !y || !spectra || length < 2 ||
        !gmsim_oscillators_valid(dt, periods, period_count, damping))
        return GMSIM_INVALID_ARGUMENT;
    orbit_work *work = malloc(sizeof *work);
    if (!work) return GMSIM_OUT_OF_MEMORY;

    const double *const ground[2] = {x, y};
    set_compass(&work->compass);
    for (size_t first = 0; first < period_count; first += work->banks->count) {
        for (int c = 0; c < 2; c++)
            gmsim_bank_fill(work->banks + c, kernels->lane_count, ground[c], dt, periods + first,
                            period_count - first, damping);
        follow_orbits(kernels, work, ground, length);
        for (size_t i = 0; i < work->banks->count; i++)
            memcpy(spectra + (first + i) * GMSIM_DIRECTIONS, work->envelopes[i].peaks,
                   GMSIM_DIRECTIONS * sizeof *spectra);
    }
    free(work);
    return GMSIM_OK;
}
