/* The tables of the Fourier transforms. */
#include "kernels.h"

#include <math.h>
#include <stdlib.h>

static int allocate(complexes *table, size_t count) {
    table->re = malloc(2 * count * sizeof(float));
    table->im = table->re ? table->re + count : NULL;
    return table->re != NULL;
}

/* Set entry k to exp(-2 pi i turns). */
static void set_root(complexes table, size_t k, double turns) {
    table.re[k] = (float)cos(TWO_PI * turns);
    table.im[k] = (float)-sin(TWO_PI * turns);
}

int gmsim_fft_possible(size_t length) {
    for (size_t factor = 2; length && factor <= 5; factor++)
        while (length % factor == 0) length /= factor;
    return length == 1;
}

int gmsim_fft_columns_plan(fft_columns *plan, size_t length) {
    plan->length = length;
    if (!allocate(&plan->roots, length)) return 0;
    for (size_t k = 0; k < length; k++) set_root(plan->roots, k, (double)k / (double)length);
    return 1;
}

int gmsim_fft_real_plan(fft_real *plan, size_t length) {
    const size_t half = length / 2;
    plan->length = length;
    if (!gmsim_fft_columns_plan(&plan->down, half / SINGLES) ||
        !gmsim_fft_columns_plan(&plan->across, SINGLES) || !allocate(&plan->twiddles, half) ||
        !allocate(&plan->mirror, half))
        return 0;
    for (size_t k = 0; k < half; k++) {
        set_root(plan->twiddles, k, (double)(k / SINGLES * (k % SINGLES)) / (double)half);
        set_root(plan->mirror, k, (double)k / (double)length + 0.25);
    }
    return 1;
}

void gmsim_fft_columns_free(fft_columns *plan) { free(plan->roots.re); }

void gmsim_fft_real_free(fft_real *plan) {
    gmsim_fft_columns_free(&plan->down);
    gmsim_fft_columns_free(&plan->across);
    free(plan->twiddles.re);
    free(plan->mirror.re);
}
