/* The Meyer wavelet-packet synthesis, in the Fourier domain. */
#include "meyer.h"

#include "oscillator.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A band that passes less of a bin's amplitude than this is left out of it. */
#define NEGLIGIBLE 1e-5

/* A filter's response: its size, and its phase in turns. */
typedef struct {
    double size, turns;
} response;

/* The walk down the tree of filters, for one bin. With no `terms`, it only counts them. */
typedef struct {
    const meyer_plan *plan;
    const response *low_pass;
    size_t bin, count;
} descent;

/* At a frequency in cycles a sample. The half-sample delay centres each packet. */
static response low_pass_at(double cycles) {
    cycles -= floor(cycles + 0.5);
    const double x = fmin(fmax(6 * fabs(cycles) - 1, 0), 1);
    const double ramp = x * x * x * x * (35 + x * (-84 + x * (70 - 20 * x)));
    return (response){sin(TWO_PI / 4 * (1 - ramp)), -cycles / 2};
}

static void add_term(descent *walk, size_t band, response gain) {
    const meyer_plan *plan = walk->plan;
    if (plan->terms) {
        const double size = gain.size * sqrt((double)plan->bands), angle = TWO_PI * gain.turns;
        plan->terms[walk->count] =
            (meyer_term){(uint32_t)(walk->bin % plan->cells * plan->bands + band),
                         (float)(size * cos(angle)), (float)(size * sin(angle))};
    }
    walk->count++;
}

/* Follow the bin from one of `bands` bands, which it reaches with this gain, to the finest ones. */
static void descend(descent *walk, size_t bands, size_t band, response gain) {
    if (gain.size < NEGLIGIBLE) return;
    if (bands == walk->plan->bands) {
        add_term(walk, band, gain);
        return;
    }
    const size_t length = walk->plan->cells * walk->plan->bands, odd = band % 2;
    const size_t seen_as = walk->bin * bands % length;
    const response low = walk->low_pass[seen_as];
    const response image = walk->low_pass[(seen_as + length / 2) % length];
    const double high_turns = -(double)seen_as / (double)length - image.turns;
    /* Decimation mirrors the odd bands, so there the high-pass child is the lower one. */
    descend(walk, 2 * bands, 2 * band + odd,
            (response){gain.size * low.size, gain.turns + low.turns});
    descend(walk, 2 * bands, 2 * band + 1 - odd,
            (response){gain.size * image.size, gain.turns + high_turns});
}

static size_t walk_every_bin(const meyer_plan *plan, const response *low_pass) {
    descent walk = {plan, low_pass, 0, 0};
    for (; walk.bin <= plan->cells * plan->bands / 2; walk.bin++) {
        descend(&walk, 1, 0, (response){1, 0});
        plan->ends[walk.bin] = walk.count;
    }
    return walk.count;
}

int gmsim_meyer_plan(meyer_plan *plan, size_t cells, size_t bands) {
    const size_t length = cells * bands;
    response *low_pass = malloc(length * sizeof *low_pass);
    *plan = (meyer_plan){.cells = cells, .bands = bands};
    plan->ends = malloc((length / 2 + 1) * sizeof *plan->ends);
    if (low_pass && plan->ends && gmsim_fft_columns_plan(&plan->in_time, cells)) {
        for (size_t k = 0; k < length; k++) low_pass[k] = low_pass_at((double)k / (double)length);
        plan->terms = malloc(walk_every_bin(plan, low_pass) * sizeof *plan->terms);
        if (plan->terms) walk_every_bin(plan, low_pass);
    }
    free(low_pass);
    return plan->terms != NULL;
}

void gmsim_meyer_free(meyer_plan *plan) {
    gmsim_fft_columns_free(&plan->in_time);
    free(plan->terms);
    free(plan->ends);
}

void gmsim_meyer_rebuild(const meyer_plan *plan, const gmsim_singles *kernels, const float *packets,
                         const complexes *work, complexes spectrum, size_t stride) {
    const size_t length = plan->cells * plan->bands;
    complexes bands = work[0], spare = work[1];
    memcpy(bands.re, packets, length * sizeof(float));
    memset(bands.im, 0, length * sizeof(float));
    kernels->transform_columns(&plan->in_time, plan->bands, &bands, &spare);

    const meyer_term *term = plan->terms;
    for (size_t k = 0; k <= length / 2; k++) {
        float re = 0, im = 0;
        for (; term < plan->terms + plan->ends[k]; term++) {
            re += term->re * bands.re[term->source] - term->im * bands.im[term->source];
            im += term->re * bands.im[term->source] + term->im * bands.re[term->source];
        }
        spectrum.re[stride * k] = re;
        spectrum.im[stride * k] = im;
    }
}
