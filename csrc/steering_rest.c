/* Making a motion start and end at rest. */
#include "steering.h"

#include <string.h>

static double smooth_step(double x) {
    x = clipped(x, 0, 1);
    return x * x * x * (10 + x * (6 * x - 15));
}

/* Weigh the displacement by a step from 0 at the place `zero` to 1 at `one`, over some samples.
 * The product rule does it on the velocity, where differences of the displacement would be noisy.
 * Returns the unweighted displacement at the end, given that at the start. */
static double fade(float *velocity, size_t first, size_t end, double zero, double one,
                   double displacement) {
    const double scale = 1 / (one - zero);
    double before = smooth_step(((double)first - 1 - zero) * scale);
    for (size_t n = first; n < end; n++) {
        const double weight = smooth_step(((double)n - zero) * scale), sample = velocity[n];
        velocity[n] = (float)(weight * sample + (weight - before) * displacement);
        displacement += sample;
        before = weight;
    }
    return displacement;
}

void gmsim_confine(const motion *m) {
    const size_t length = m->plan->length, first = m->frame->first_live + 1;
    const double still = place_of(m, m->aims->rise[0]), risen = place_of(m, m->aims->rise[1]);
    const double falling = place_of(m, m->aims->fall[0]), fallen = place_of(m, m->aims->fall[1]);
    const size_t whole = index_from(fmax(risen + 1, (double)first), length);
    const size_t last_whole = index_from(fmax(falling, (double)whole), length);
    const size_t end = index_from(fallen + 1, length);

    memset(m->velocity, 0, first * sizeof(float));
    double displacement = fade(m->velocity, first, whole, still, risen, 0);
    displacement += m->kernels->sum(m->velocity + whole, last_whole - whole);
    fade(m->velocity, last_whole, end, fallen, falling, displacement);
    memset(m->velocity + end, 0, (length - end) * sizeof(float));
}

/* The correction is a straight line times a parabolic arch, so it is smooth and vanishes at both
 * ends. Its even part cancels the velocity, and its odd part what displacement is then left. */
void gmsim_bring_to_rest(double *acceleration, size_t count) {
    const double steps = (double)(count - 1), step = 2 / steps;
    const double first = acceleration[0], last = acceleration[count - 1];
    double total = -(first + last) / 2, moment = (first - last) * (1 + 1 / steps) / 2;
    double arch_total = 0, odd_moment = 0;
    for (int n = 0; n < (int)count; n++) {
        const double x = n * step - 1, arch = 1 - x * x;
        total += acceleration[n];
        moment += acceleration[n] * x;
        arch_total += arch;
        odd_moment += arch * x * x;
    }
    const double even = total / arch_total, odd = moment / odd_moment;
    for (int n = 0; n < (int)count; n++) {
        const double x = n * step - 1;
        acceleration[n] -= (1 - x * x) * (even + odd * x);
    }
}
