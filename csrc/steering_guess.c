/* The motion that steering starts from: wavelet packets with about the right energy in each. */
#include "steering.h"

#include <string.h>

/* The logarithm of the rate at which energy arrives, as a broken line in time. */
typedef struct {
    size_t count;
    double times[MOST_MARKS + 1], logs[MOST_MARKS + 1];
} log_rate;

static log_rate rate_between(const double *marks, const fraction_list *fractions, double rise,
                             double fall) {
    const size_t last = fractions->count;
    log_rate rate = {.count = last + 1};
    double largest = -INFINITY;
    for (size_t i = 1; i < last; i++) {
        rate.times[i] = (marks[i - 1] + marks[i]) / 2;
        rate.logs[i] = log((fractions->at[i] - fractions->at[i - 1]) / (marks[i] - marks[i - 1]));
        largest = fmax(largest, rate.logs[i]);
    }
    rate.times[0] = marks[0] - rise;
    rate.logs[0] = fmin(rate.logs[1] - EDGE_DROP, largest - ONSET_DROP);
    rate.times[last] = marks[last - 1] + fall;
    rate.logs[last] = rate.logs[last - 1] - EDGE_DROP;
    return rate;
}

/* The logarithm of the rate's mean over a cell. */
static double cell_mean(const log_rate *rate, double start, double step) {
    double sum = 0;
    for (int i = 0; i < STEPS_A_CELL; i++)
        sum += exp(interpolated(start + (i + 0.5) * step, rate->times, rate->logs, rate->count));
    return log(sum / STEPS_A_CELL);
}

/* Write each packet's size, up to a factor for its band. Low bands follow the velocity's build-up
 * and high bands the treble's, with the acceleration's between them. */
static void write_sizes(const gmsim_steering *plan, const gmsim_frame *frame,
                        const gmsim_aims *aims, float *work, float *sizes) {
    const double cell_s = (double)plan->bands * plan->dt, step = cell_s / STEPS_A_CELL;
    float *lowness = gmsim_work_series(plan, work, 0), *highness = gmsim_work_series(plan, work, 1);
    for (size_t band = 0; band < plan->bands; band++) {
        const double hz = ((double)band + 0.5) / (2 * cell_s);
        lowness[band] = (float)(1 / (1 + square(hz / aims->crossover_hz)));
        highness[band] = (float)(1 / (1 + square(aims->treble_hz / hz)));
    }
    const log_rate fast_rate = rate_between(aims->times, &plan->fractions, RISE_S, FALL_S);
    const log_rate treble_rate =
        rate_between(aims->treble_times, &plan->treble_fractions, RISE_S, FALL_S);
    const log_rate slow_rate = rate_between(aims->velocity_times, &plan->velocity_fractions,
                                            VELOCITY_RISE_S, VELOCITY_FALL_S);
    for (size_t cell = 0; cell < plan->cells; cell++) {
        const double start = frame->start + frame->delay + (double)cell * cell_s;
        const double fast = cell_mean(&fast_rate, start, step);
        const double slow = cell_mean(&slow_rate, start, step);
        const double treble = cell_mean(&treble_rate, start, step);
        float *row = sizes + cell * plan->bands;
        plan->kernels->combine(row, lowness, (float)(slow - fast), highness, (float)(treble - fast),
                               plan->bands);
        plan->kernels->exponential(row, row, (float)(fast / 2), 0.5f, plan->bands);
    }
}

gmsim_status gmsim_steering_packets(const gmsim_steering *steering, const gmsim_frame *frame,
                                    const gmsim_aims *aims, const float *carrier, float *work,
                                    float *packets) {
    if (!gmsim_aims_valid(steering, frame, aims) || !carrier || !work || !packets)
        return GMSIM_INVALID_ARGUMENT;
    const gmsim_singles *kernels = steering->kernels;
    const size_t bands = steering->bands, length = steering->length;
    float *sizes = gmsim_work_series(steering, work, 2);
    float *scales = gmsim_work_series(steering, work, 3);
    write_sizes(steering, frame, aims, work, sizes);

    memset(scales, 0, bands * sizeof *scales);
    for (size_t at = 0; at < length; at += bands) kernels->add_squares(scales, sizes + at, bands);
    for (size_t band = 0; band < bands; band++)
        scales[band] = (float)(1 / (steering->dt * sqrt(scales[band] * (double)bands)));
    for (size_t at = 0; at < length; at += bands)
        kernels->multiply(sizes + at, sizes + at, scales, bands);
    kernels->multiply(packets, sizes, carrier, length);
    return GMSIM_OK;
}

gmsim_status gmsim_steering_guess(const gmsim_steering *steering, const float *packets, float *work,
                                  float *guess) {
    if (!steering || !packets || !work || !guess) return GMSIM_INVALID_ARGUMENT;
    complexes arrays[2];
    for (size_t i = 0; i < 2; i++)
        arrays[i] = (complexes){gmsim_work_series(steering, work, 2 * i),
                                gmsim_work_series(steering, work, 2 * i + 1)};
    gmsim_meyer_rebuild(&steering->meyer, steering->kernels, packets, arrays, guess);
    return GMSIM_OK;
}
