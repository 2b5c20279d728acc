/* Ductile displacement spectra: the peaks of bilinear oscillators. */
#include "kernels.h"

#include <math.h>

/* Forty steps a period: yielding makes the step inexact, so it is a quarter of the linear one's. */
static size_t bilinear_substeps(double dt, double period) {
    return gmsim_oscillator_substeps(dt, period / 4);
}

static void run_bilinear_bank(const gmsim_kernels *kernels, bilinear_bank *bank,
                              const double *ground, size_t length, size_t substeps) {
    const size_t steps = (length - 1) * substeps;
    double block[GROUND_BLOCK];
    if (substeps == 1) {
        kernels->shake_bilinear(bank, ground + 1, steps);
        return;
    }
    for (size_t done = 0; done < steps; done += GROUND_BLOCK) {
        const size_t count = steps - done < GROUND_BLOCK ? steps - done : GROUND_BLOCK;
        interpolate_ground(ground, substeps, done + 1, count, block);
        kernels->shake_bilinear(bank, block, count);
    }
}

gmsim_status gmsim_ductile_spectrum(const double *ground, size_t length, double dt,
                                    const double *periods, const double *strengths, size_t count,
                                    double damping, double hardening, gmsim_isa isa,
                                    double *spectrum) {
    const gmsim_kernels *kernels = gmsim_kernels_for(isa);
    if (!kernels) return GMSIM_UNSUPPORTED_ISA;
    if (!ground || !periods || !strengths || !spectrum || length < 2 ||
        !(damping >= 0 && damping < 1) || !(hardening >= 0 && hardening <= 1))
        return GMSIM_INVALID_ARGUMENT;
    for (size_t i = 0; i < count; i++)
        if (!bilinear_substeps(dt, periods[i]) || !(strengths[i] >= 0 && strengths[i] < INFINITY))
            return GMSIM_INVALID_ARGUMENT;

    /* Neighbouring periods with the same step share a bank, so sorted periods run fastest. */
    for (size_t next = 0; next < count;) {
        const size_t first = next, substeps = bilinear_substeps(dt, periods[first]);
        bilinear_bank bank = {.damping = damping, .hardening = hardening};
        for (; next < count && bank.count < BANK_VECTORS * kernels->lane_count &&
               bilinear_substeps(dt, periods[next]) == substeps;
             next++, bank.count++) {
            bank.angle[bank.count] = TWO_PI * dt / (double)substeps / periods[next];
            bank.limit[bank.count] = (1 - hardening) * strengths[next];
            bank.acceleration[bank.count] = -ground[0];
        }
        run_bilinear_bank(kernels, &bank, ground, length, substeps);
        for (size_t i = first; i < next; i++)
            spectrum[i] = bank.peak[i - first] * (periods[i] / TWO_PI) * (periods[i] / TWO_PI);
    }
    return GMSIM_OK;
}
