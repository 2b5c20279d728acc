/* The real Fourier transform, against its definition. */
#include "check.h"

#include "kernels.h"

#include <math.h>
#include <string.h>

#define COUNT(array) (sizeof array / sizeof *array)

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

int main(void) {
    on_each_isa(test_transforms);
    return check_summary();
}
